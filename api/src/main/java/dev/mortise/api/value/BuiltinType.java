package dev.mortise.api.value;

import java.util.HexFormat;

/** The value types that need no plugin. */
public enum BuiltinType implements ValueType {
  /** A signed 64-bit integer. */
  INT,
  /** A 64-bit floating-point number. */
  REAL,
  /** Text. */
  STR,
  /** True or false. */
  BLN,
  /** The name of something that a plugin defines: an {@link EntryPoint}. */
  PEP,
  /** An error code: an {@link Interruption}. */
  IRQ,
  /** Bytes, printed as hexadecimal digits after {@code 0x}. */
  BYTES,
  /** Values in order. */
  LIST,
  /** Values under string keys, in order. */
  MAP,
  /** The type of {@link Value#NOTHING} alone. No prototype names it. */
  NOTHING;

  @Override
  public Value parse(String text) {
    Value value;
    try {
      value =
          switch (this) {
            case INT -> Numerals.whole(text);
            case REAL -> Numerals.real(text);
            case STR -> Value.of(text);
            case BLN ->
                text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")
                    ? Value.of(Boolean.parseBoolean(text))
                    : null;
            case PEP -> Value.of(EntryPoint.parse(text));
            case IRQ -> Value.of(new Interruption(text));
            case BYTES ->
                text.startsWith("0x") ? Value.of(HexFormat.of().parseHex(text.substring(2))) : null;
            case LIST, MAP, NOTHING -> null;
          };
    } catch (IllegalArgumentException e) {
      value = null;
    }
    if (value == null) {
      throw new PluginException("cannot read '" + text + "' as " + this);
    }
    return value;
  }
}
