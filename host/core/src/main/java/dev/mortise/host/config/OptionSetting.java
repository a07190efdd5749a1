package dev.mortise.host.config;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.PluginType;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.ValueType;
import dev.mortise.host.text.ArgumentReader;
import org.jspecify.annotations.Nullable;

/**
 * What someone gave for an option, whose type is known only once its plugin is loaded.
 *
 * @param value null if only text was given
 * @param origin where it was given, for messages
 */
public record OptionSetting(@Nullable Value value, String text, String origin) {
  /** Returns the value for an option with this default; raises FAILURE if it is of another type. */
  public Value resolve(Value defaultValue) {
    ValueType type = defaultValue.type();
    if (value == null) {
      return ArgumentReader.parse(type, text);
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
        return type.parse(text);
      }
    }
    throw new PluginException(
        "expected "
            + type.name()
            + ", such as "
            + example(defaultValue)
            + ", but found "
            + value.toJson());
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
