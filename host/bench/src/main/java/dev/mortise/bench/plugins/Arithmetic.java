package dev.mortise.bench.plugins;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Value;

/** Four functions of two integers, both with prototypes and as methods. */
public final class Arithmetic implements Plugin {
  /** The typed form. */
  public interface Operations {
    long plus(long a, long b);

    long minus(long a, long b);

    long times(long a, long b);

    long larger(long a, long b);
  }

  /** Also the target of the baseline's proxy. */
  public static final class Calculator implements Operations {
    @Override
    public long plus(long a, long b) {
      return a + b;
    }

    @Override
    public long minus(long a, long b) {
      return a - b;
    }

    @Override
    public long times(long a, long b) {
      return a * b;
    }

    @Override
    public long larger(long a, long b) {
      return Math.max(a, b);
    }
  }

  @Override
  public void configure(Definitions plugin) {
    String prototype = "INT INT -> INT";
    plugin.name("math").publish(Operations.class, new Calculator());
    plugin.function(
        "add", prototype, (context, args) -> Value.of(args.get(0).asLong() + args.get(1).asLong()));
    plugin.function(
        "subtract",
        prototype,
        (context, args) -> Value.of(args.get(0).asLong() - args.get(1).asLong()));
    plugin.function(
        "multiply",
        prototype,
        (context, args) -> Value.of(args.get(0).asLong() * args.get(1).asLong()));
    plugin.function(
        "max",
        prototype,
        (context, args) -> Value.of(Math.max(args.get(0).asLong(), args.get(1).asLong())));
  }
}
