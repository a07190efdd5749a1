package dev.mortise.api.value;

/**
 * A structure type that a plugin defines. Only the host implements this.
 *
 * @param <T> the class of the object inside its structures
 */
public interface StructureType<T> {
  /** Returns the entry point; prototypes write it after a {@code $}. */
  String name();

  /** Makes a structure; raises FAILURE once the plugin has stopped. */
  Structure wrap(T content);

  /** Returns the inside; raises FAILURE unless this is a live, non-null structure of this type. */
  T unwrap(Parameter structure);

  /** Returns this type's null. */
  Structure nullStructure();
}
