package dev.mortise.api.function;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;

/**
 * Calls a function whose use was declared, with {@code Definitions.use} or {@code Host.use}. It is
 * thread-safe, and reaches the new version after an upgrade. Only the host implements this.
 *
 * <pre>{@code
 * FunctionHandle add = plugin.use("math.add", "INT INT -> INT");
 * plugin.function("twice", "INT -> INT", (context, args) ->
 *     add.call(context, args.get(0), args.get(0)));
 * }</pre>
 */
public interface FunctionHandle {
  /** Returns the function's name, as {@code plugin.entry}. */
  String name();

  /**
   * Returns whether a running plugin provides the function, with a prototype that fits. Ask this of
   * an optional use.
   */
  boolean isPresent();

  /**
   * Calls the function on this thread. If its plugin is being upgraded, the call first waits for
   * the outcome.
   *
   * @param caller the context or host at hand; it has no effect, as {@link Caller} explains
   * @return the result, or {@link Value#NOTHING}
   * @throws PluginException what the function throws; FAILURE if it is absent, if the arguments do
   *     not fit the prototype that the use declared, or if the result does not fit
   */
  Parameter call(Caller caller, Parameter... arguments);

  /**
   * Does the same as {@link #call(Caller, Parameter...)}, and needs no array.
   *
   * @throws PluginException as that method does
   * @since 0.2.0
   */
  default Parameter call(Caller caller, Parameter argument) {
    return call(caller, new Parameter[] {argument});
  }

  /**
   * Does the same as {@link #call(Caller, Parameter...)}, and needs no array.
   *
   * @throws PluginException as that method does
   * @since 0.2.0
   */
  default Parameter call(Caller caller, Parameter first, Parameter second) {
    return call(caller, new Parameter[] {first, second});
  }
}
