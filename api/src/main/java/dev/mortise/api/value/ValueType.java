package dev.mortise.api.value;

/** The type of a value. */
public sealed interface ValueType permits BuiltinType, PluginType {
  /** Returns the name that prototypes use. */
  String name();

  /**
   * Reads a value from the text that {@link Value#toString} prints.
   *
   * @throws PluginException FAILURE for other text, for a plugin type with no parser, and for
   *     {@code LIST} and {@code MAP}, which only the host reads, as JSON
   */
  Value parse(String text);
}
