package dev.mortise.cli;

import dev.mortise.host.settings.ConfigurationException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a length of time as people write it: {@code 1h30m}, {@code 90 seconds} or {@code PT1H}. */
final class Times {
  private static final Pattern PART =
      Pattern.compile(
          "\\G(\\d{1,19}(?:\\.\\d{1,18})?|\\.\\d{1,18})\\h*(\\p{L}+)(?:,?\\h+(?:and\\h+)?)?");

  /** ISO 8601, without years and months, which have no fixed length. */
  private static final Pattern ISO =
      Pattern.compile("p((?:[\\d.,]+[wd]){0,2})(?:t((?:[\\d.,]+[hms]){1,3}))?");

  private Times() {}

  static Duration parse(String option, String text) {
    String parts = text.strip().toLowerCase(Locale.ROOT);
    Matcher iso = ISO.matcher(parts);
    if (iso.matches()) {
      parts = iso.replaceFirst("$1$2").replace(',', '.');
    }
    Matcher part = PART.matcher(parts);
    BigDecimal nanos = BigDecimal.ZERO;
    int end = 0;
    for (Duration unit; part.find() && (unit = unit(part.group(2))) != null; end = part.end()) {
      nanos = nanos.add(new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unit.toNanos())));
    }
    if (end == 0
        || end < parts.length()
        || nanos.compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) >= 0) {
      throw new ConfigurationException(
          option
              + " "
              + text
              + " is not a time below 292 years; write numbers with ns, us, ms, s, m, h, d or w,"
              + " such as 24h");
    }
    if (nanos.stripTrailingZeros().scale() > 0) {
      throw new ConfigurationException(
          option + " " + text + " is not a whole number of nanoseconds");
    }
    return Duration.ofNanos(nanos.longValueExact());
  }

  private static @Nullable Duration unit(String name) {
    return switch (name) {
      case "ns", "nsec", "nanos", "nanosecond", "nanoseconds" -> Duration.ofNanos(1);
      // The micro sign and the Greek letter look alike.
      case "us", "µs", "μs", "usec", "micros", "microsecond", "microseconds" ->
          Duration.ofNanos(1000);
      case "ms", "msec", "millis", "millisecond", "milliseconds" -> Duration.ofMillis(1);
      case "s", "sec", "secs", "second", "seconds" -> Duration.ofSeconds(1);
      case "m", "min", "mins", "minute", "minutes" -> Duration.ofMinutes(1);
      case "h", "hr", "hrs", "hour", "hours" -> Duration.ofHours(1);
      case "d", "day", "days" -> Duration.ofDays(1);
      case "w", "week", "weeks" -> Duration.ofDays(7);
      default -> null;
    };
  }
}
