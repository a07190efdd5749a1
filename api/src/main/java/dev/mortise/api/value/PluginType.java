package dev.mortise.api.value;

/**
 * A value type that a plugin defines with {@code Definitions.type}. Its callbacks run on the
 * caller's thread. Its methods throw {@link PluginException} once the plugin has stopped or been
 * replaced. Only the host implements this.
 *
 * <p>Plugins need only {@link #wrap}, {@link #unwrap} and {@link #parse}. {@link Value} calls the
 * rest.
 *
 * @param <T> the class of the object inside its values
 */
public non-sealed interface PluginType<T> extends ValueType {
  /**
   * Wraps an object in a value. The object must not change afterwards.
   *
   * @throws PluginException FAILURE if the object is null
   */
  default Value wrap(T content) {
    checkLive();
    return Value.holding(this, content);
  }

  /**
   * Returns the object inside a value.
   *
   * @throws PluginException FAILURE for a null, or a parameter of another type
   */
  T unwrap(Parameter value);

  /**
   * Checks that this type can still be used.
   *
   * @throws PluginException FAILURE if the version of the plugin that defined it no longer runs
   */
  void checkLive();

  /** Prints an object with the type's printer, or else with its {@code toString}. */
  String print(T content);

  /**
   * Copies an object with the type's copier.
   *
   * @throws PluginException FAILURE if the type has no copier
   */
  T copy(T content);

  /**
   * Orders two objects with the type's comparator.
   *
   * @throws PluginException FAILURE if the type has no comparator
   */
  int compare(T left, T right);

  /**
   * Returns whether the type has a comparator. If so it decides equality; if not, {@code equals}
   * does.
   */
  boolean isOrdered();
}
