package dev.mortise.api.value;

import java.util.List;
import java.util.Map;

/**
 * An argument or a result of a function. Nearly always it is a {@link Value}, which the {@code as}
 * methods read. All parameters may be used from any thread.
 */
public sealed interface Parameter permits Value, Marker, Keyword, Structure, Variable {
  /** Returns the parameter's type as a prototype writes it, such as {@code INT} or {@code 'IN'}. */
  String typeName();

  /** Returns whether this is the null of a value type or of a structure type. */
  default boolean isNull() {
    return false;
  }

  /**
   * Returns this parameter as a value, which may be a typed null.
   *
   * @throws PluginException FAILURE if it is not a value
   */
  default Value asValue() {
    throw Mismatch.of("a value", this);
  }

  /**
   * Returns the content of an {@code INT}.
   *
   * @throws PluginException FAILURE for a null or another type
   */
  default long asLong() {
    throw Mismatch.of("INT", this);
  }

  /**
   * Returns the content of a {@code REAL}.
   *
   * @throws PluginException FAILURE for a null or another type
   */
  default double asDouble() {
    throw Mismatch.of("REAL", this);
  }

  /**
   * Returns the content of a {@code BLN}.
   *
   * @throws PluginException FAILURE for a null or another type
   */
  default boolean asBoolean() {
    throw Mismatch.of("BLN", this);
  }

  /**
   * Returns the content of a {@code STR}. To print any parameter, use {@code toString}.
   *
   * @throws PluginException FAILURE for a null or another type
   */
  default String asString() {
    throw Mismatch.of("STR", this);
  }

  /**
   * Returns a copy of the content of a {@code BYTES}.
   *
   * @throws PluginException FAILURE for a null or another type
   */
  default byte[] asBytes() {
    throw Mismatch.of("BYTES", this);
  }

  /**
   * Returns the elements of a {@code LIST}, unmodifiable.
   *
   * @throws PluginException FAILURE for a null or another type
   */
  default List<Value> asList() {
    throw Mismatch.of("LIST", this);
  }

  /**
   * Returns the entries of a {@code MAP}, in order and unmodifiable.
   *
   * @throws PluginException FAILURE for a null or another type
   */
  default Map<String, Value> asMap() {
    throw Mismatch.of("MAP", this);
  }

  /**
   * Returns the content of a {@code PEP}.
   *
   * @throws PluginException FAILURE for a null or another type
   */
  default EntryPoint asEntryPoint() {
    throw Mismatch.of("PEP", this);
  }

  /**
   * Returns the content of an {@code IRQ}.
   *
   * @throws PluginException FAILURE for a null or another type
   */
  default Interruption asInterruption() {
    throw Mismatch.of("IRQ", this);
  }

  /**
   * Returns the object inside a structure or a value of a plugin type. For a host object, returns
   * that object: {@code args.get(0).as(EventQueue.class)}.
   *
   * @throws PluginException FAILURE for a null, an object of another class, a released structure,
   *     or an object whose plugin has stopped or been replaced
   */
  default <T> T as(Class<T> type) {
    return Mismatch.cast(type, this, this);
  }
}
