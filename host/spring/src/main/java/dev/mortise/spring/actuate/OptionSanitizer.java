package dev.mortise.spring.actuate;

import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.SanitizableData;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;

/** Hides all options, since a plugin that has not loaded cannot say which of them are secrets. */
final class OptionSanitizer implements SanitizingFunction {
  private static final Pattern KEY = Pattern.compile("(?i)mortise[._]options[._\\[]");

  @Override
  public SanitizableData apply(SanitizableData data) {
    return KEY.matcher(data.getKey()).lookingAt() || maySetOptions(data.getValue())
        ? data.withSanitizedValue()
        : data;
  }

  /** The command line and {@code SPRING_APPLICATION_JSON} are properties too. */
  private static boolean maySetOptions(@Nullable Object value) {
    String text = value instanceof String given ? given.toLowerCase(Locale.ROOT) : "";
    int prefix = text.indexOf("mortise");
    return prefix >= 0 && text.indexOf("options", prefix) >= 0;
  }
}
