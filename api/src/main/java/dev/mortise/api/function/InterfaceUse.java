package dev.mortise.api.function;

import dev.mortise.api.value.PluginException;

/**
 * A dependency on a plugin that is called through a Java interface. It comes from {@code
 * Definitions.bind} or {@code Host.bindOptional}. Only the host implements this.
 *
 * @param <T> the caller's own interface
 */
public interface InterfaceUse<T> {
  /**
   * Lets this plugin run without the other. Ask {@link #isPresent} before calling it.
   *
   * @throws PluginException FAILURE after {@code configure}
   */
  InterfaceUse<T> optional();

  /**
   * Requires the other plugin's version to be in a range, written as for {@link
   * FunctionUse#versions}.
   *
   * @throws PluginException FAILURE after {@code configure}
   */
  InterfaceUse<T> versions(String range);

  /** Returns whether the other plugin is running and has every method. */
  boolean isPresent();

  /**
   * Returns the object to call, which is always the same one. It is thread-safe, and reaches the
   * new version after an upgrade. Its methods throw {@link PluginException} if a call fails or the
   * plugin is absent.
   */
  T get();
}
