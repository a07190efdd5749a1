package dev.mortise.api.function;

import dev.mortise.api.value.PluginException;

/**
 * A handle whose conditions can still be set, during {@code Plugin.configure}. Only the host
 * implements this.
 */
public interface FunctionUse extends FunctionHandle {
  /**
   * Lets the plugin run without the function. Ask {@link #isPresent} before calling it.
   *
   * @throws PluginException FAILURE after {@code configure}
   */
  FunctionUse optional();

  /**
   * Requires the provider's version to be in a Maven range, such as {@code [1.2,2)}. A bare version
   * means that one or later.
   *
   * @throws PluginException FAILURE after {@code configure}
   */
  FunctionUse versions(String range);
}
