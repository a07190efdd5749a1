package dev.mortise.api.value;

/**
 * A structure type that a plugin defines. Only the host implements this.
 *
 * @param <T> the class of the object inside its structures
 */
public interface StructureType<T> {
  /** Returns the name, as {@code plugin.entry}. A prototype writes it after a {@code $}. */
  String name();

  /**
   * Wraps an object in a structure.
   *
   * @throws PluginException FAILURE once the plugin has stopped
   */
  Structure wrap(T content);

  /**
   * Returns the object inside a structure.
   *
   * @throws PluginException FAILURE if the parameter is of another type, is null, or has been
   *     released
   */
  T unwrap(Parameter structure);

  /** Returns this type's null. */
  Structure nullStructure();
}
