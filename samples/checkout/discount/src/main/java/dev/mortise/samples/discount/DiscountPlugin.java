package dev.mortise.samples.discount;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.ImmutableRangeMap;
import com.google.common.collect.Range;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Value;

/** The more items an order has, the more is taken off. */
public final class DiscountPlugin implements Plugin {
  @Override
  public void configure(Definitions plugin) {
    plugin.name("discount").version("1.0.0").help("5% off from 3 items, 10% from 10");
    ImmutableRangeMap<Long, String> rates =
        ImmutableRangeMap.<Long, String>builder()
            .put(Range.closedOpen(3L, 10L), "0.05")
            .put(Range.atLeast(10L), "0.10")
            .build();
    plugin.function(
        "rate",
        "INT:items -> STR",
        "The part of the price that is taken off",
        (context, args) -> Value.of(requireNonNullElse(rates.get(args.get(0).asLong()), "0")));
  }
}
