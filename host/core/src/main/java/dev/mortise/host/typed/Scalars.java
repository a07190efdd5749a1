package dev.mortise.host.typed;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.Variable;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Codecs for types that have no parts. */
final class Scalars {
  private Scalars() {}

  static @Nullable Codec find(Class<?> given) {
    Class<?> type = MethodType.methodType(given).unwrap().returnType();
    if (type == long.class || type == int.class || type == short.class || type == byte.class) {
      return new Whole(type);
    }
    if (type == double.class || type == float.class) {
      return new RealCodec(type == float.class);
    }
    if (type == boolean.class) {
      return new Plain("boolean", "BLN", it -> Value.of((boolean) it), Parameter::asBoolean);
    }
    if (type == byte[].class) {
      return new Plain("byte[]", "BYTES", it -> Value.of((byte[]) it), Parameter::asBytes);
    }
    if (type == Value.class || type == Structure.class || Variable.class.isAssignableFrom(type)) {
      return new Raw(type);
    }
    return findText(type);
  }

  private static @Nullable Codec findText(Class<?> type) {
    if (type == String.class) {
      return new Text(type, text -> text);
    }
    if (type.isEnum()) {
      return new Constants(type);
    }
    if (type == char.class) {
      return new Text(
          type,
          text -> {
            if (text.length() != 1) {
              throw new IllegalArgumentException("not one character");
            }
            return text.charAt(0);
          });
    }
    if (type == BigDecimal.class || type == BigInteger.class) {
      return new Text(type, type == BigDecimal.class ? BigDecimal::new : BigInteger::new);
    }
    if (type == URI.class) {
      return new Text(type, URI::create);
    }
    if (type == UUID.class) {
      return new Text(type, Scalars::uuid);
    }
    if (type == ZoneId.class || type == ZoneOffset.class) {
      return new Text(type, type == ZoneId.class ? ZoneId::of : ZoneOffset::of);
    }
    return !type.isArray() && type.getPackageName().equals("java.time") ? findTime(type) : null;
  }

  /** {@code UUID.fromString} drops the leading digits of a group that is too long. */
  private static UUID uuid(String text) {
    UUID uuid = UUID.fromString(text);
    if (!uuid.toString().equals(text)
        && !text.matches("\\p{XDigit}{1,8}(-\\p{XDigit}{1,4}){3}-\\p{XDigit}{1,12}")) {
      throw new IllegalArgumentException("a group has too many digits");
    }
    return uuid;
  }

  /** {@code YearMonth} prints a year past 9999 without the sign that it needs to read one. */
  private static YearMonth yearMonth(String text) {
    boolean lacksSign = text.indexOf('-') > 4 && text.charAt(0) != '+';
    return YearMonth.parse(lacksSign ? "+" + text : text);
  }

  /** Every other value class of {@code java.time} reads its own printed form with {@code parse}. */
  private static @Nullable Codec findTime(Class<?> type) {
    if (type == YearMonth.class) {
      return new Text(type, Scalars::yearMonth);
    }
    if (type == Year.class) {
      return new Text(type, text -> Year.of(Integer.parseInt(text)));
    }
    try {
      Method parse = type.getMethod("parse", CharSequence.class);
      return new Text(type, text -> Members.invoke(parse, null, text));
    } catch (NoSuchMethodException e) {
      return null;
    }
  }

  private static final class Whole extends Codec {
    private final int bits;

    Whole(Class<?> type) {
      super(type.getName(), "INT");
      bits =
          type == long.class
              ? Long.SIZE
              : type == int.class ? Integer.SIZE : type == short.class ? Short.SIZE : Byte.SIZE;
    }

    @Override
    Parameter encodePresent(Object object, int depth) {
      return Value.of(((Number) object).longValue());
    }

    @Override
    Object decode(Parameter parameter) {
      long number = parameter.asLong();
      if (bits == Long.SIZE) {
        return number;
      }
      if (number << (Long.SIZE - bits) >> (Long.SIZE - bits) != number) {
        throw new PluginException(number + " does not fit " + javaName);
      }
      return switch (bits) {
        case Integer.SIZE -> Integer.valueOf((int) number);
        case Short.SIZE -> Short.valueOf((short) number);
        default -> Byte.valueOf((byte) number);
      };
    }

    @Override
    @Nullable String cannotRead(Codec sender, Fit fit) {
      return sender instanceof Whole whole && whole.bits <= bits ? null : mismatch(sender);
    }
  }

  private static final class Plain extends Codec {
    private final Function<Object, Parameter> encoder;
    private final Function<Parameter, Object> decoder;

    Plain(
        String javaName,
        String atom,
        Function<Object, Parameter> encoder,
        Function<Parameter, Object> decoder) {
      super(javaName, atom);
      this.encoder = encoder;
      this.decoder = decoder;
    }

    @Override
    Parameter encodePresent(Object object, int depth) {
      return encoder.apply(object);
    }

    @Override
    Object decode(Parameter parameter) {
      return decoder.apply(parameter);
    }

    @Override
    @Nullable String cannotRead(Codec sender, Fit fit) {
      return sender.javaName.equals(javaName) ? null : mismatch(sender);
    }
  }

  /** A type that crosses as its printed form. */
  static class Text extends Codec {
    final Class<?> type;
    private final Function<String, @Nullable Object> parser;

    Text(Class<?> type, Function<String, @Nullable Object> parser) {
      this(type.getSimpleName(), type, parser);
    }

    Text(String javaName, Class<?> type, Function<String, @Nullable Object> parser) {
      super(javaName, "STR");
      this.type = type;
      this.parser = parser;
    }

    @Override
    Parameter encodePresent(Object object, int depth) {
      return Value.of(object instanceof Enum<?> constant ? constant.name() : object.toString());
    }

    @Override
    Object decode(Parameter parameter) {
      // JSON gives numbers inside lists and maps.
      boolean isNumber =
          Number.class.isAssignableFrom(type)
              && !parameter.isNull()
              && (parameter.typeName().equals("INT") || parameter.typeName().equals("REAL"));
      if (isNumber && type == BigDecimal.class) {
        return parameter.asValue().asDecimal();
      }
      String text = isNumber ? parameter.toString() : parameter.asString();
      try {
        return requireNonNull(parser.apply(text));
      } catch (RuntimeException e) {
        throw new PluginException("cannot read '" + text + "' as " + javaName, e);
      }
    }

    @Override
    @Nullable String cannotRead(Codec sender, Fit fit) {
      return type == String.class || (sender instanceof Text text && text.type == type)
          ? null
          : mismatch(sender);
    }
  }

  static final class Constants extends Text {
    final Map<String, Object> constants = new LinkedHashMap<>();

    /** Makes the codec of an enum in another JVM, which serves only in proofs. */
    Constants(String javaName, Set<String> names) {
      super(javaName, Enum.class, text -> text);
      names.forEach(name -> constants.put(name, name));
    }

    Constants(Class<?> type) {
      super(type, text -> text);
      for (Object constant : type.getEnumConstants()) {
        constants.put(((Enum<?>) constant).name(), constant);
      }
    }

    @Override
    Object decode(Parameter parameter) {
      Object constant = constants.get(parameter.asString());
      if (constant == null) {
        throw new PluginException("'" + parameter + "' is not one of " + constants.keySet());
      }
      return constant;
    }

    @Override
    @Nullable String cannotRead(Codec sender, Fit fit) {
      if (!(sender instanceof Constants sent)) {
        return mismatch(sender);
      }
      return sent.constants.keySet().stream()
          .filter(name -> !constants.containsKey(name))
          .findFirst()
          .map(name -> "the receiving " + javaName + " has no constant " + name + "; add it")
          .orElse(null);
    }
  }

  /** A parameter that crosses as it is. */
  static final class Raw extends Codec {
    final Class<?> type;

    Raw(Class<?> type) {
      super(
          type.getSimpleName(),
          type == Value.class ? "VALUE" : type == Structure.class ? "STRUCT" : "VARIABLE");
      this.type = type;
    }

    @Override
    Parameter encodeNull() {
      throw new PluginException("a null " + javaName + " cannot cross; declare it as an Optional");
    }

    @Override
    Parameter encodePresent(Object object, int depth) {
      return (Parameter) object;
    }

    @Override
    Object decode(Parameter parameter) {
      return type.isInstance(parameter) ? parameter : parameter.as(type);
    }

    @Override
    @Nullable String cannotRead(Codec sender, Fit fit) {
      return null;
    }
  }
}
