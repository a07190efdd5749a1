package dev.mortise.flink;

import static org.apache.flink.table.types.logical.DecimalType.MAX_PRECISION;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.status.FunctionShape;
import dev.mortise.host.status.ValueShape;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.GenericArrayData;
import org.apache.flink.table.data.GenericMapData;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.DataType;
import org.jspecify.annotations.Nullable;

/**
 * Finds the SQL type of a function's result, and how its values become Flink's internal data
 * structures. A value that the type cannot hold exactly is a failure. Not thread-safe.
 */
final class Results {
  static final int USUAL_SCALE = 18;
  private static final int LAST_YEAR = 9999;
  private static final int NANOS_PER_MILLI = 1_000_000;

  /** A SQL type, and the conversion to it of a value that is not null. */
  record Mapping(DataType type, Function<Parameter, Object> conversion, boolean ignoresValue) {
    Mapping(DataType type, Function<Parameter, Object> conversion) {
      this(type, conversion, false);
    }

    @Nullable Object apply(Parameter value) {
      try {
        return value.isNull() && !ignoresValue ? null : conversion.apply(value);
      } catch (ArithmeticException | NumberFormatException | DateTimeException e) {
        throw new PluginException("'" + value + "' does not fit " + type, e);
      }
    }
  }

  private final int scale;
  private boolean printsAnyValue;

  Results(int scale) {
    this.scale = scale;
  }

  /** Returns whether a mapping so far may print a value of a plugin type. */
  boolean printsAnyValue() {
    return printsAnyValue;
  }

  /** Raises FAILURE if SQL has no type for the function's result. */
  Mapping of(FunctionShape function) {
    List<String> types = function.resultTypes();
    if (types.isEmpty()) {
      return new Mapping(DataTypes.BOOLEAN(), nothing -> true, true);
    }
    for (String type : types) {
      if (type.startsWith("$") || List.of("STRUCT", "VARIABLE", ".").contains(type)) {
        throw new PluginException("its result can be " + type + ", for which SQL has no type");
      }
    }
    return function.result().isPresent()
        ? of(function.result().get())
        : types.size() == 1 ? of(types.get(0)) : printed();
  }

  /** Returns the mapping of a type that a prototype names. */
  Mapping of(String typeName) {
    return switch (typeName) {
      case "INT" -> scalar("long");
      case "REAL" -> scalar("double");
      case "BLN" -> scalar("boolean");
      case "BYTES" -> scalar("byte[]");
      case "STR" -> scalar("String");
      case "LIST" -> list(printed());
      case "MAP" -> map(BuiltinType.STR, scalar("String"), printed());
      default -> printed();
    };
  }

  Mapping of(ValueShape shape) {
    List<ValueShape> parts = shape.parts();
    return switch (shape.kind()) {
      case OPTIONAL -> of(parts.get(0));
      case SCALAR -> scalar(shape.javaName());
      case ENUM -> scalar("String");
      case LIST -> list(of(parts.get(0)));
      case MAP ->
          map(BuiltinType.valueOf(parts.get(0).typeName()), of(parts.get(0)), of(parts.get(1)));
      case RECORD -> holdsItself(shape) ? printed() : row(shape);
      case ANY, SEALED -> printed();
      default -> throw new PluginException("SQL has no type for " + shape.javaName());
    };
  }

  private Mapping printed() {
    printsAnyValue = true;
    return new Mapping(
        DataTypes.STRING(), value -> StringData.fromString(value.asValue().toString()));
  }

  private Mapping scalar(String javaName) {
    return switch (javaName) {
      case "byte" ->
          new Mapping(DataTypes.TINYINT(), value -> value.asValue().asDecimal().byteValueExact());
      case "short" ->
          new Mapping(DataTypes.SMALLINT(), value -> value.asValue().asDecimal().shortValueExact());
      case "int" -> new Mapping(DataTypes.INT(), value -> Math.toIntExact(value.asLong()));
      case "long" -> new Mapping(DataTypes.BIGINT(), Parameter::asLong);
      case "float" -> new Mapping(DataTypes.FLOAT(), value -> (float) value.asDouble());
      case "double" -> new Mapping(DataTypes.DOUBLE(), Parameter::asDouble);
      case "boolean" -> new Mapping(DataTypes.BOOLEAN(), Parameter::asBoolean);
      case "byte[]" -> new Mapping(DataTypes.BYTES(), Parameter::asBytes);
      case "BigDecimal" -> decimal(scale);
      case "BigInteger" -> decimal(0);
      case "LocalDate" ->
          new Mapping(
              DataTypes.DATE(),
              value -> (int) inRange(LocalDate.parse(value.asString())).toEpochDay());
      case "LocalTime" ->
          new Mapping(DataTypes.TIME(3), value -> millis(LocalTime.parse(value.asString())));
      case "LocalDateTime" ->
          new Mapping(
              DataTypes.TIMESTAMP(9), value -> timestamp(LocalDateTime.parse(value.asString())));
      case "Instant" ->
          new Mapping(
              DataTypes.TIMESTAMP_LTZ(9),
              value ->
                  timestamp(
                      LocalDateTime.ofInstant(Instant.parse(value.asString()), ZoneOffset.UTC)));
      default -> new Mapping(DataTypes.STRING(), value -> StringData.fromString(value.asString()));
    };
  }

  /** The digits are counted first, since rescaling {@code 1E+999999999} would take for ever. */
  private static Mapping decimal(int scale) {
    DataType type = DataTypes.DECIMAL(MAX_PRECISION, scale);
    return new Mapping(
        type,
        value -> {
          BigDecimal number = new BigDecimal(value.asString());
          if (number.signum() == 0 || number.scale() > scale) {
            number = number.stripTrailingZeros();
          }
          long wholeDigits = number.signum() == 0 ? 0 : (long) number.precision() - number.scale();
          if (number.scale() > scale || wholeDigits > MAX_PRECISION - scale) {
            throw new PluginException(
                Interruption.NUMERIC,
                value
                    + " does not fit "
                    + type
                    + " without losing a digit; round it in the plugin, or change the module's"
                    + " 'decimal.scale'");
          }
          return DecimalData.fromBigDecimal(number, MAX_PRECISION, scale);
        });
  }

  private static LocalDate inRange(LocalDate date) {
    if (date.getYear() < 0 || date.getYear() > LAST_YEAR) {
      throw new DateTimeException("SQL has the years from 0 to " + LAST_YEAR);
    }
    return date;
  }

  private static TimestampData timestamp(LocalDateTime time) {
    return TimestampData.fromLocalDateTime(inRange(time.toLocalDate()).atTime(time.toLocalTime()));
  }

  private static int millis(LocalTime time) {
    if (time.toNanoOfDay() % NANOS_PER_MILLI != 0) {
      throw new DateTimeException("Flink's TIME has no part of a millisecond");
    }
    return (int) (time.toNanoOfDay() / NANOS_PER_MILLI);
  }

  private static Mapping list(Mapping element) {
    return new Mapping(
        DataTypes.ARRAY(element.type()),
        value -> {
          List<Value> values = value.asList();
          @Nullable Object[] converted = new Object[values.size()];
          for (int i = 0; i < converted.length; i++) {
            converted[i] = element.apply(values.get(i));
          }
          return new GenericArrayData(converted);
        });
  }

  private static Mapping map(BuiltinType keyType, Mapping key, Mapping content) {
    return new Mapping(
        DataTypes.MAP(key.type(), content.type()),
        value -> {
          Map<@Nullable Object, @Nullable Object> entries = new LinkedHashMap<>();
          value
              .asMap()
              .forEach(
                  (name, member) ->
                      entries.put(key.apply(keyType.parse(name)), content.apply(member)));
          if (entries.size() < value.asMap().size()) {
            throw new PluginException(
                "two of the keys " + value.asMap().keySet() + " are one " + key.type());
          }
          return new GenericMapData(entries);
        });
  }

  private Mapping row(ValueShape record) {
    record Field(String name, Mapping mapping, boolean isOptional) {}
    List<Field> fields = new ArrayList<>();
    record
        .members()
        .forEach(
            (name, shape) ->
                fields.add(new Field(name, of(shape), shape.kind() == ValueShape.Kind.OPTIONAL)));
    return new Mapping(
        DataTypes.ROW(
            fields.stream()
                .map(field -> DataTypes.FIELD(field.name(), field.mapping().type()))
                .toArray(DataTypes.Field[]::new)),
        value -> {
          Map<String, Value> values = value.asMap();
          GenericRowData row = new GenericRowData(fields.size());
          for (int i = 0; i < fields.size(); i++) {
            Field field = fields.get(i);
            Value member = values.get(field.name());
            if (member == null && !field.isOptional()) {
              throw new PluginException("it lacks the field " + field.name());
            }
            try {
              row.setField(i, member == null ? null : field.mapping().apply(member));
            } catch (PluginException e) {
              throw Arguments.at("field " + field.name(), e);
            }
          }
          return row;
        });
  }

  /** A sealed type is printed whole, so what lies within one does not count. */
  private static boolean holdsItself(ValueShape record) {
    Set<ValueShape> seen = new HashSet<>();
    Deque<ValueShape> open = new ArrayDeque<>(record.members().values());
    while (!open.isEmpty()) {
      ValueShape next = open.pop();
      if (next.kind() != ValueShape.Kind.SEALED && seen.add(next)) {
        open.addAll(next.parts());
        open.addAll(next.members().values());
      }
    }
    return seen.contains(record);
  }
}
