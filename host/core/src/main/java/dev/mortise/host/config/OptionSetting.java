package dev.mortise.host.config;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.PluginType;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.ValueType;
import dev.mortise.host.text.ArgumentReader;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What someone gave for an option, whose type is known only once its plugin is loaded.
 *
 * @param value null if only text was given
 * @param origin where it was given, for messages
 * @param isRelaxed whether its name is matched by {@link RelaxedNames}
 */
public record OptionSetting(@Nullable Value value, String text, String origin, boolean isRelaxed) {
  public OptionSetting(@Nullable Value value, String text, String origin) {
    this(value, text, origin, false);
  }

  /** Returns the value for an option with this default; raises FAILURE if it is of another type. */
  public Value resolve(Value defaultValue) {
    ValueType type = defaultValue.type();
    if (value == null) {
      return parse(type);
    }
    if (value.isNull() && defaultValue.isNull()) {
      return defaultValue;
    }
    if (!value.isNull()) {
      if (value.type() == type) {
        return value;
      }
      boolean isNumber = value.type() == BuiltinType.INT || value.type() == BuiltinType.REAL;
      if (isNumber
          ? type == BuiltinType.REAL || type instanceof PluginType<?>
          : value.type() == BuiltinType.STR && isWrittenAsText(type)) {
        return parse(type);
      }
    }
    throw new PluginException(
        "expected "
            + type.name()
            + ", such as "
            + example(defaultValue)
            + ", but found "
            + (value.isNull() ? "null" : value.typeName()));
  }

  /** A parser's message and its cause may quote any part of the text, so neither is passed on. */
  private Value parse(ValueType type) {
    try {
      return ArgumentReader.parse(type, text);
    } catch (PluginException e) {
      throw new PluginException("cannot read the value as " + type.name() + form(type));
    }
  }

  private static String form(ValueType type) {
    if (!(type instanceof BuiltinType builtin)) {
      return "";
    }
    return switch (builtin) {
      case INT -> ": write a whole number that fits 64 bits";
      case REAL -> ": write a number such as 0.5, which a double can hold";
      case BLN -> ": write true or false";
      case LIST -> ": write JSON that begins with [";
      case MAP -> ": write JSON that begins with {";
      default -> "";
    };
  }

  /** Returns whether another gives the same, wherever it was written. */
  public boolean isSameAs(@Nullable OptionSetting other) {
    return other != null && Objects.equals(value, other.value) && text.equals(other.text);
  }

  @Override
  public String toString() {
    return "an option from " + origin;
  }

  private static String example(Value defaultValue) {
    return defaultValue.isNull() ? "a value of that type" : defaultValue.toJson();
  }

  private static boolean isWrittenAsText(ValueType type) {
    return type instanceof PluginType<?>
        || type == BuiltinType.PEP
        || type == BuiltinType.IRQ
        || type == BuiltinType.BYTES;
  }
}
