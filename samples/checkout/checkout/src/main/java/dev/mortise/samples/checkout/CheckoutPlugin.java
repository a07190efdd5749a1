package dev.mortise.samples.checkout;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.math.BigDecimal;
import java.util.List;

/** Prices orders. It shares no class with the three plugins that it calls. */
public final class CheckoutPlugin implements Plugin {
  /** One line of an order. */
  public record Item(String price, int quantity) {}

  /** An order, which crosses as a MAP and so can be given as JSON. */
  public record Order(String country, List<Item> items) {}

  /** What an order costs. */
  public record Bill(String subtotal, String discount, String tax, String total) {}

  /** What this plugin offers. */
  public interface Checkout {
    Bill price(Context context, Order order);
  }

  /** What this plugin needs of {@code tax}. */
  public interface Tax {
    BigDecimal rate(String country);
  }

  /** What this plugin can use of {@code discount}. */
  public interface Discount {
    BigDecimal rate(long items);
  }

  @Override
  public void configure(Definitions plugin) {
    plugin.name("checkout").version("1.0.0").help("Prices an order");
    plugin.publish(Checkout.class, new Till(plugin));
  }

  private static final class Till implements Checkout {
    private final InterfaceUse<Tax> tax;
    private final InterfaceUse<Discount> discount;
    private final FunctionHandle amountOf;
    private final FunctionHandle sum;
    private final FunctionHandle minus;
    private final FunctionHandle times;

    Till(Definitions plugin) {
      tax = plugin.bind("tax", Tax.class);
      discount = plugin.bind("discount", Discount.class).optional();
      amountOf = plugin.use("money.of", "STR -> money.amount").versions("[1,2)");
      sum = plugin.use("money.sum", "money.amount money.amount -> money.amount");
      minus = plugin.use("money.minus", "money.amount money.amount -> money.amount");
      times = plugin.use("money.times", "money.amount [ INT STR ] -> money.amount");
    }

    @Override
    public Bill price(Context context, Order order) {
      Parameter subtotal = amountOf.call(context, Value.of("0"));
      long count = 0;
      for (Item item : order.items()) {
        if (item.quantity() < 1) {
          throw new PluginException("a quantity must be at least 1, not " + item.quantity());
        }
        Parameter price = amountOf.call(context, Value.of(item.price()));
        subtotal =
            sum.call(context, subtotal, times.call(context, price, Value.of(item.quantity())));
        count += item.quantity();
      }
      Parameter off =
          part(
              context,
              subtotal,
              discount.isPresent() ? discount.get().rate(count) : BigDecimal.ZERO);
      Parameter net = minus.call(context, subtotal, off);
      Parameter due = part(context, net, tax.get().rate(order.country()));
      return new Bill(
          subtotal.toString(),
          off.toString(),
          due.toString(),
          sum.call(context, net, due).toString());
    }

    private Parameter part(Context context, Parameter amount, BigDecimal rate) {
      return times.call(context, amount, Value.of(rate.toPlainString()));
    }
  }
}
