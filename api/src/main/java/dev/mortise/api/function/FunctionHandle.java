package dev.mortise.api.function;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;

/**
 * A declared use of a function. It follows the function through reloads. Only the host implements
 * this.
 */
public interface FunctionHandle {
  /** Returns the function's entry point. */
  String name();

  /** Returns whether a provider runs and fits. Only an optional use can be without one. */
  boolean isPresent();

  /**
   * Calls the function on this thread.
   *
   * @return the result, or {@link Value#NOTHING}
   * @throws PluginException what the function raises; FAILURE if it is absent, if the arguments do
   *     not fit the prototype that the use declared, or if the result does not fit
   */
  Parameter call(Caller caller, Parameter... arguments);
}
