package dev.mortise.api.function;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.ValueType;
import java.util.List;

/**
 * The one on whose behalf a call or a wait is made: a plugin's context, or the host for an
 * application. Usable from any thread. Only the host implements this.
 */
public interface Caller {
  /**
   * Calls {@code plugin.entry} on this thread, with no declaration needed.
   *
   * @return the result, or {@link Value#NOTHING}
   * @throws PluginException what the function raises; FAILURE if it does not exist, or if the
   *     arguments or the result do not fit its prototype
   */
  Parameter call(String function, Parameter... arguments);

  /** Returns a function's prototype; raises FAILURE if the function does not exist. */
  String prototype(String function);

  /** Returns whether a running plugin defines the function. */
  boolean hasFunction(String function);

  /** Returns whether the function exists and its prototype accepts the arguments. */
  boolean accepts(String function, Parameter... arguments);

  /** Returns the built-in or plugin type of that name; raises FAILURE if there is none. */
  ValueType type(String name);

  /**
   * Returns what the running plugins list in {@code META-INF/services} for a type that they can
   * see. A provider that cannot be made is reported and left out. Providers of an interface are
   * wrapped, so that their calls drain on reload and then reach the new version.
   *
   * <p>Plugins are ordered by their {@code extensionRank}, and those of one rank in the order in
   * which the host first started them, which an upgrade does not change. One plugin's providers are
   * in the order of its service file.
   */
  <T> List<T> extensions(Class<T> type);
}
