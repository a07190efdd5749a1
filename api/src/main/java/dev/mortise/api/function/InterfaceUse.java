package dev.mortise.api.function;

/**
 * A declared use of a plugin through a Java interface. Only the host implements this.
 *
 * @param <T> the caller's own interface
 */
public interface InterfaceUse<T> {
  /** Lets the plugin run without the provider. Only for {@code configure}. */
  InterfaceUse<T> optional();

  /** As {@link FunctionUse#versions}. Only for {@code configure}. */
  InterfaceUse<T> versions(String range);

  /** Returns whether a provider runs and has every method. */
  boolean isPresent();

  /** Returns the object to call, always the same one. It is thread-safe and follows reloads. */
  T get();
}
