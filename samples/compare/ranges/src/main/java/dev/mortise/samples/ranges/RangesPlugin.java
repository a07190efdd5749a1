package dev.mortise.samples.ranges;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;

/**
 * Declares just the forms of {@code remote.compare} that it uses. The host proves at load that they
 * fit.
 */
public final class RangesPlugin implements Plugin {
  @Override
  public void configure(Definitions plugin) {
    plugin.name("ranges").version("1.0.0");
    FunctionHandle below = plugin.use("remote.compare", "INT < INT -> BLN");
    FunctionHandle within = plugin.use("remote.compare", "INT 'IN' { INT , INT } -> BLN");
    plugin.function(
        "place",
        "INT:number INT:low INT:high -> STR",
        "Says where a number lies",
        (context, args) -> {
          Parameter number = args.get(0);
          if (within
              .call(
                  context,
                  number,
                  new Keyword("IN"),
                  Marker.OPEN_BRACE,
                  args.get(1),
                  Marker.COMMA,
                  args.get(2),
                  Marker.CLOSE_BRACE)
              .asBoolean()) {
            return Value.of("within");
          }
          return Value.of(
              below.call(context, number, Marker.LESS, args.get(1)).asBoolean()
                  ? "below"
                  : "above");
        });
  }
}
