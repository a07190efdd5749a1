package dev.mortise.ssm;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A routine that is given its arguments one at a time, like a curried function. It is immutable, so
 * one can be applied many times and from any thread.
 *
 * @param <R> the routine's result
 */
public final class Closure<R extends @Nullable Object> {
  private final int arity;
  private final Function<List<Object>, Routine<R>> factory;
  private final List<Object> arguments;

  private Closure(int arity, Function<List<Object>, Routine<R>> factory, List<Object> arguments) {
    this.arity = arity;
    this.factory = factory;
    this.arguments = arguments;
  }

  /**
   * Creates a closure that takes {@code arity} arguments. Each time it has them all, the factory
   * makes a new routine from them.
   *
   * @throws PluginException FAILURE if the arity is less than 1
   */
  public static <R extends @Nullable Object> Closure<R> of(
      int arity, Function<List<Object>, Routine<R>> factory) {
    if (arity < 1) {
      throw new PluginException("a closure takes at least one argument, not " + arity);
    }
    return new Closure<>(arity, factory, List.of());
  }

  /**
   * Makes a closure of a plugin function, which may wait. Each argument must be a {@link
   * Parameter}.
   *
   * @throws PluginException FAILURE if the arity is less than 1
   */
  public static Closure<Parameter> ofFunction(String function, int arity) {
    return of(
        arity,
        arguments -> {
          if (!arguments.stream().allMatch(Parameter.class::isInstance)) {
            throw new PluginException(
                "the arguments of " + function + " must be parameters, such as Value.of(1)");
          }
          Parameter[] parameters =
              arguments.stream().map(Parameter.class::cast).toArray(Parameter[]::new);
          return Routine.blocking(ssm -> ssm.context().call(function, parameters));
        });
  }

  /** Returns how many arguments it still takes. */
  public int missing() {
    return arity - arguments.size();
  }

  /**
   * Returns a closure that has one more argument. It starts nothing.
   *
   * @throws PluginException FAILURE if this is the last argument, which needs {@link #applyLast}
   */
  public Closure<R> apply(Object argument) {
    if (missing() == 1) {
      throw new PluginException("this is the closure's last argument; give it with applyLast");
    }
    return new Closure<>(arity, factory, with(argument));
  }

  /**
   * Gives the last argument, and returns the routine to start with {@link Ssm#call}, {@code par} or
   * {@code fork}.
   *
   * @throws PluginException FAILURE if more than one argument is missing
   */
  public Routine<R> applyLast(Object argument) {
    if (missing() != 1) {
      throw new PluginException("the closure still takes " + missing() + " arguments");
    }
    return factory.apply(with(argument));
  }

  private List<Object> with(Object argument) {
    List<Object> more = new ArrayList<>(arguments);
    more.add(argument);
    return List.copyOf(more);
  }
}
