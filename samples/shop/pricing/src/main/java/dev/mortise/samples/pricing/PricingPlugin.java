package dev.mortise.samples.pricing;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.value.Value;
import java.util.function.Supplier;

/** Gives a discount on ten or more of an item. It shares no class with the shop. */
public final class PricingPlugin implements Plugin {
  public record Quote(long cents, String rule) {}

  public interface Pricing {
    Quote quote(String item, int quantity);
  }

  public interface Shop {
    long listPrice(String item);
  }

  @Override
  public void configure(Definitions plugin) {
    plugin.name("pricing").help("Prices with a bulk discount");
    InterfaceUse<Shop> shop = plugin.bind("shop", Shop.class);
    Supplier<Value> percent =
        plugin.option("bulkPercent", Value.of(10), "The discount on ten or more");
    String rule = "bulk " + getClass().getPackage().getImplementationVersion();
    plugin.publish(
        Pricing.class,
        (item, quantity) -> {
          long discount = quantity >= 10 ? percent.get().asLong() : 0;
          return new Quote(shop.get().listPrice(item) * quantity * (100 - discount) / 100, rule);
        });
  }

  @Override
  public void start(Context context) {
    System.out.println("The bulk discount applies");
  }
}
