package dev.mortise.api.value;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** The failure of reading a parameter as something that it is not. */
final class Mismatch {
  private Mismatch() {}

  static PluginException of(String expected, Parameter found) {
    return new PluginException(
        "expected "
            + expected
            + " but found "
            + (found.isNull() ? "null " : "")
            + found.typeName());
  }

  static <T> T cast(Class<T> type, @Nullable Object content, Parameter found) {
    if (!type.isInstance(content)) {
      throw of(type.getName(), found);
    }
    return requireNonNull(type.cast(content));
  }
}
