package dev.mortise.samples.sale;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Value;
import java.math.BigDecimal;
import java.util.function.Supplier;

/** A higher version of the plugin {@code discount}, so it takes over when its JAR arrives. */
public final class SalePlugin implements Plugin {
  @Override
  public void configure(Definitions plugin) {
    plugin.name("discount").version("2.0.0").help("The same part off every order");
    Supplier<Value> percent = plugin.option("percent", Value.of(20), "How much is taken off");
    plugin.function(
        "rate",
        "INT:items -> STR",
        "The part of the price that is taken off",
        (context, args) -> Value.of(BigDecimal.valueOf(percent.get().asLong(), 2).toPlainString()));
  }
}
