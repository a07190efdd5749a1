package dev.mortise.host.typed;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.math.BigDecimal;
import java.math.MathContext;
import org.jspecify.annotations.Nullable;

/**
 * Carries a double or a float. A fraction becomes the nearest one; a number that would overflow,
 * vanish, or become another whole number is refused.
 */
final class RealCodec extends Codec {
  private final boolean isFloat;

  RealCodec(boolean isFloat) {
    super(isFloat ? "float" : "double", "REAL");
    this.isFloat = isFloat;
  }

  @Override
  Parameter encodePresent(Object object, int depth) {
    return Value.of(((Number) object).doubleValue());
  }

  @Override
  Object decode(Parameter parameter) {
    double number;
    if (parameter instanceof Value value && value.type() == BuiltinType.INT && !value.isNull()) {
      // JSON has one kind of number, so 3.0 is often written as 3.
      number = (double) value.asLong();
      checkWhole(value.asLong(), number);
    } else {
      number = parameter.asDouble();
    }
    if (!isFloat) {
      return number;
    }
    float nearest = (float) number;
    if (nearest != number && Double.isFinite(number)) {
      if (nearest == 0 || Float.isInfinite(nearest)) {
        throw new PluginException(parameter + " does not fit float");
      }
      if (number == Math.rint(number) && Math.abs(number) < 0x1p63) {
        checkWhole((long) number, nearest);
      }
    }
    return nearest;
  }

  /** Zeros at the end do not count, because programs pad a large number with them. */
  private void checkWhole(long whole, double nearest) {
    BigDecimal given = BigDecimal.valueOf(whole).stripTrailingZeros();
    BigDecimal held = new BigDecimal(nearest);
    if (held.round(new MathContext(given.precision())).compareTo(given) != 0) {
      throw new PluginException(
          whole + " does not fit " + javaName + ": it would be rounded to " + held);
    }
  }

  @Override
  @Nullable String cannotRead(Codec sender, Fit fit) {
    return sender instanceof RealCodec sent && (sent.isFloat || !isFloat) ? null : mismatch(sender);
  }
}
