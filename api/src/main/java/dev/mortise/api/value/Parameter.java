package dev.mortise.api.value;

import java.util.List;
import java.util.Map;

/**
 * An argument or a result of a function. All parameters may be used from any thread.
 *
 * <p>Each {@code as} method raises FAILURE when the parameter is of another type, or is a null.
 */
public sealed interface Parameter permits Value, Marker, Keyword, Structure, Variable {
  /** Returns the parameter's type as a prototype writes it, such as {@code INT} or {@code 'IN'}. */
  String typeName();

  /** Returns whether this is the null of a value type or of a structure type. */
  default boolean isNull() {
    return false;
  }

  /** Returns this parameter as a value, which may be a typed null. */
  default Value asValue() {
    throw Mismatch.of("a value", this);
  }

  /** Returns the content of an {@code INT}. */
  default long asLong() {
    throw Mismatch.of("INT", this);
  }

  /** Returns the content of a {@code REAL}. */
  default double asDouble() {
    throw Mismatch.of("REAL", this);
  }

  /** Returns the content of a {@code BLN}. */
  default boolean asBoolean() {
    throw Mismatch.of("BLN", this);
  }

  /** Returns the content of a {@code STR}. To print any parameter, use {@code toString}. */
  default String asString() {
    throw Mismatch.of("STR", this);
  }

  /** Returns a copy of the content of a {@code BYTES}. */
  default byte[] asBytes() {
    throw Mismatch.of("BYTES", this);
  }

  /** Returns the elements of a {@code LIST}, unmodifiable. */
  default List<Value> asList() {
    throw Mismatch.of("LIST", this);
  }

  /** Returns the entries of a {@code MAP}, in order and unmodifiable. */
  default Map<String, Value> asMap() {
    throw Mismatch.of("MAP", this);
  }

  /** Returns the content of a {@code PEP}. */
  default EntryPoint asEntryPoint() {
    throw Mismatch.of("PEP", this);
  }

  /** Returns the content of an {@code IRQ}. */
  default Interruption asInterruption() {
    throw Mismatch.of("IRQ", this);
  }

  /**
   * Returns the object inside a structure or a value of a plugin type, or a variable as its own
   * interface: {@code args.get(0).as(EventQueue.class)}. Also raises FAILURE for a released
   * structure, and for an object whose plugin has stopped or been replaced.
   */
  default <T> T as(Class<T> type) {
    return Mismatch.cast(type, this, this);
  }
}
