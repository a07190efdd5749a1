package dev.mortise.samples.remote;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import java.util.List;

/**
 * One function with two forms. The host has checked the arguments, so the body only tells the forms
 * apart.
 */
public final class RemotePlugin implements Plugin {
  @Override
  public void configure(Definitions plugin) {
    plugin.name("remote").version("1.0.0");
    plugin.function(
        "compare",
        ". ( [ < > = ] INT | 'IN' { INT , INT } ) -> BLN",
        "Compares a number with another, or with a range that includes its ends",
        (context, args) -> Value.of(compare(args)));
  }

  private static boolean compare(List<Parameter> args) {
    long subject = args.get(0).asLong();
    if (args.get(1) instanceof Keyword) {
      return args.get(3).asLong() <= subject && subject <= args.get(5).asLong();
    }
    long other = args.get(2).asLong();
    return switch ((Marker) args.get(1)) {
      case LESS -> subject < other;
      case GREATER -> subject > other;
      default -> subject == other;
    };
  }
}
