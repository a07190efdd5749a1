package dev.mortise.api.value;

/**
 * A value type that a plugin defines. Its callbacks run on the caller's thread. Every method raises
 * FAILURE once the plugin has stopped or been replaced. Only the host implements this.
 *
 * <p>Plugins need only {@link #wrap}, {@link #unwrap} and {@link #parse}; {@link Value} calls the
 * rest.
 *
 * @param <T> the class of the object inside its values
 */
public non-sealed interface PluginType<T> extends ValueType {
  /** Makes a value. The object must not change afterwards. */
  default Value wrap(T content) {
    checkLive();
    return Value.holding(this, content);
  }

  /**
   * Returns the object inside a value; raises FAILURE for a null or a parameter of another type.
   */
  T unwrap(Parameter value);

  /** Raises FAILURE if the version of the plugin that defined this type no longer runs. */
  void checkLive();

  /** Prints an object with the type's printer, or else with its {@code toString}. */
  String print(T content);

  /** Copies an object with the type's copier; raises FAILURE if there is none. */
  T copy(T content);

  /** Orders two objects with the type's comparator; raises FAILURE if there is none. */
  int compare(T left, T right);

  /**
   * Returns whether the type has a comparator. If so it decides equality; if not, {@code equals}
   * does.
   */
  boolean isOrdered();
}
