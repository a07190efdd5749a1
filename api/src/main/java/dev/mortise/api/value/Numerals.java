package dev.mortise.api.value;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads numbers from text. Each method returns null for text that is no such number, and raises
 * FAILURE for a number that the type cannot hold.
 */
final class Numerals {
  private static final Pattern WHOLE = Pattern.compile("[+-]?\\d++");
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d++)?");
  private static final Pattern NAMED = Pattern.compile("[+-]?(NaN|Infinity)");
  private static final Pattern ZERO = Pattern.compile("[+-]?[0.]++([eE].*+)?");

  private Numerals() {}

  static @Nullable Value whole(String text) {
    try {
      return Value.of(Long.parseLong(text));
    } catch (NumberFormatException e) {
      if (WHOLE.matcher(text).matches()) {
        throw refusal(text, "INT: it does not fit 64 bits");
      }
      return null;
    }
  }

  static @Nullable Value real(String text) {
    if (!DECIMAL.matcher(text).matches()) {
      return NAMED.matcher(text).matches() ? Value.of(Double.parseDouble(text)) : null;
    }
    double nearest = Double.parseDouble(text);
    if (Double.isInfinite(nearest)) {
      throw refusal(text, "REAL: it is too large");
    }
    if (nearest == 0 && !ZERO.matcher(text).matches()) {
      throw refusal(text, "REAL: it is too small, and would become 0");
    }
    if (Math.abs(nearest) >= 0x1p53 && WHOLE.matcher(text).matches() && !keeps(nearest, text)) {
      throw refusal(text, "REAL: it would be rounded to " + new BigDecimal(nearest));
    }
    return Value.written(nearest, text);
  }

  /** Zeros at the end do not count, because programs pad a large double with them. */
  private static boolean keeps(double nearest, String whole) {
    BigDecimal written = new BigDecimal(whole).stripTrailingZeros();
    return new BigDecimal(nearest).round(new MathContext(written.precision())).compareTo(written)
        == 0;
  }

  private static PluginException refusal(String text, String typeAndCause) {
    return new PluginException("cannot read '" + text + "' as " + typeAndCause);
  }
}
