package dev.mortise.api.function;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.ValueType;
import java.util.List;

/**
 * Finds and calls functions by name, from any thread. A plugin's {@code Context} is a caller, and
 * so is the application's {@code Host}. Only the host implements this.
 *
 * <p>Some methods, such as {@link FunctionHandle#call}, take a {@code Caller} argument. Pass the
 * context or host at hand. The host does not read that argument, so it grants no rights and selects
 * nothing. A call through a handle counts as made by whoever declared the handle, and the process
 * that calls or waits is always that of the current thread.
 */
public interface Caller {
  /**
   * Calls the function {@code plugin.entry} on this thread. This needs no declaration, so the host
   * checks it only now, and does not refuse an upgrade that would break it.
   *
   * @return the result, or {@link Value#NOTHING}
   * @throws PluginException what the function throws; FAILURE if it does not exist, or if the
   *     arguments or the result do not fit its prototype
   */
  Parameter call(String function, Parameter... arguments);

  /**
   * Does the same as {@link #call(String, Parameter...)}, and needs no array.
   *
   * @throws PluginException as that method does
   * @since 0.2.0
   */
  default Parameter call(String function, Parameter argument) {
    return call(function, new Parameter[] {argument});
  }

  /**
   * Does the same as {@link #call(String, Parameter...)}, and needs no array.
   *
   * @throws PluginException as that method does
   * @since 0.2.0
   */
  default Parameter call(String function, Parameter first, Parameter second) {
    return call(function, new Parameter[] {first, second});
  }

  /**
   * Returns a function's signature as text, such as {@code STR -> INT}.
   *
   * @throws PluginException FAILURE if the function does not exist
   */
  String prototype(String function);

  /** Returns whether a running plugin defines the function. */
  boolean hasFunction(String function);

  /** Returns whether the function exists and its prototype accepts the arguments. */
  boolean accepts(String function, Parameter... arguments);

  /**
   * Returns the value type of that name, such as {@code INT} or {@code money.amount}.
   *
   * @throws PluginException FAILURE if there is none
   */
  ValueType type(String name);

  /**
   * Returns the running plugins' implementations of a type, as {@link java.util.ServiceLoader}
   * would. A plugin lists them in {@code META-INF/services}, and must be able to see the type. One
   * that cannot be instantiated is reported and left out. Implementations of an interface are
   * wrapped, so that an upgrade waits for their running calls and later calls reach the new
   * version.
   *
   * <p>Plugins are ordered by their {@code extensionRank}. Those of one rank are in the order in
   * which the host first started them, which an upgrade does not change. One plugin's
   * implementations are in the order of its service file.
   */
  <T> List<T> extensions(Class<T> type);
}
