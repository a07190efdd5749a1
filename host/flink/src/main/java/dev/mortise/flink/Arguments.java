package dev.mortise.flink;

import static org.apache.flink.table.types.logical.LogicalTypeFamily.BINARY_STRING;
import static org.apache.flink.table.types.logical.LogicalTypeFamily.CHARACTER_STRING;
import static org.apache.flink.table.types.logical.LogicalTypeFamily.INTEGER_NUMERIC;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.status.ValueShape;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.data.ArrayData;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.MapData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.DecimalType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.jspecify.annotations.Nullable;

/**
 * Finds how SQL values become a function's arguments. A type of which some value would lose a digit
 * is refused with a FAILURE.
 */
final class Arguments {
  private static final int DOUBLE_DIGITS = 15;
  private static final int FLOAT_DIGITS = 6;

  /** Converts one of Flink's internal data structures, which is not null. */
  interface Conversion extends Function<Object, Value> {}

  /** A part of an array, map or row. With no {@code ifNull}, a NULL is a failure. */
  private record Part(String place, Conversion conversion, @Nullable Value ifNull) {
    Value apply(@Nullable Object given) {
      try {
        if (given != null) {
          return conversion.apply(given);
        }
        if (ifNull == null) {
          throw new PluginException("it is NULL, and the plugin does not declare it as optional");
        }
        return ifNull;
      } catch (PluginException e) {
        throw at(place, e);
      }
    }
  }

  private record Field(String name, RowData.FieldGetter getter, Part part) {}

  private Arguments() {}

  static PluginException at(String place, PluginException e) {
    return new PluginException(e.interruption(), place + ": " + e.reason(), e.getCause());
  }

  static ValueShape present(ValueShape shape) {
    return shape.kind() == ValueShape.Kind.OPTIONAL ? shape.parts().get(0) : shape;
  }

  static Value nullOf(ValueShape shape) {
    return Value.nullOf(
        present(shape).kind() == ValueShape.Kind.ANY
            ? BuiltinType.STR
            : BuiltinType.valueOf(shape.typeName()));
  }

  /** Returns the conversion to a parameter of a published method. */
  static Conversion to(ValueShape shape, LogicalType type) {
    List<ValueShape> parts = shape.parts();
    Conversion found =
        switch (shape.kind()) {
          case OPTIONAL -> to(parts.get(0), type);
          case SCALAR -> fitsScalar(shape.javaName(), type) ? as(shape.typeName(), type) : null;
          case ENUM -> type.is(CHARACTER_STRING) ? as("STR", type) : null;
          case ANY -> natural(type);
          case LIST ->
              type.is(LogicalTypeRoot.ARRAY)
                  ? list(type, part("an element", parts.get(0), child(type, 0)))
                  : null;
          case MAP ->
              type.is(LogicalTypeRoot.MAP)
                  ? map(
                      type,
                      part("a key", parts.get(0), child(type, 0)),
                      part("a value", parts.get(1), child(type, 1)))
                  : null;
          case RECORD -> isRow(type) ? record(shape, type) : null;
          default -> throw new PluginException("SQL has no type for " + shape.javaName());
        };
    if (found == null) {
      throw new PluginException(
          "%s does not fit %s; CAST it to %s"
              .formatted(
                  type.copy(true),
                  shape.javaName(),
                  new Results(Results.USUAL_SCALE).of(shape).type()));
    }
    return found;
  }

  private static boolean fitsScalar(String javaName, LogicalType type) {
    return switch (javaName) {
      case "byte" -> type.is(LogicalTypeRoot.TINYINT);
      case "short" -> type.isAnyOf(LogicalTypeRoot.TINYINT, LogicalTypeRoot.SMALLINT);
      case "int" -> type.is(INTEGER_NUMERIC) && !type.is(LogicalTypeRoot.BIGINT);
      case "long" -> type.is(INTEGER_NUMERIC);
      case "float" -> type.is(LogicalTypeRoot.FLOAT) || digits(type) <= FLOAT_DIGITS;
      case "double" -> fitsDouble(type);
      case "boolean" -> type.is(LogicalTypeRoot.BOOLEAN);
      case "byte[]" -> type.is(BINARY_STRING);
      case "BigDecimal" -> type.is(INTEGER_NUMERIC) || type.is(LogicalTypeRoot.DECIMAL);
      case "BigInteger" ->
          type.is(INTEGER_NUMERIC)
              || (type instanceof DecimalType decimal && decimal.getScale() == 0);
      case "LocalDate" -> type.is(LogicalTypeRoot.DATE);
      case "LocalTime" -> type.is(LogicalTypeRoot.TIME_WITHOUT_TIME_ZONE);
      case "LocalDateTime" -> type.is(LogicalTypeRoot.TIMESTAMP_WITHOUT_TIME_ZONE);
      case "Instant" -> type.is(LogicalTypeRoot.TIMESTAMP_WITH_LOCAL_TIME_ZONE);
      default -> type.is(CHARACTER_STRING);
    };
  }

  private static boolean fitsDouble(LogicalType type) {
    return type.isAnyOf(LogicalTypeRoot.FLOAT, LogicalTypeRoot.DOUBLE)
        || digits(type) <= DOUBLE_DIGITS;
  }

  /** Returns how many digits an exact number can have; for other types, more than any. */
  private static int digits(LogicalType type) {
    return switch (type.getTypeRoot()) {
      case TINYINT -> 3;
      case SMALLINT -> 5;
      case INTEGER -> 10;
      case DECIMAL -> ((DecimalType) type).getPrecision();
      default -> Integer.MAX_VALUE;
    };
  }

  /** Returns the built-in types that a SQL type can be to a prototype, the most natural first. */
  static List<String> readings(LogicalType type) {
    Conversion unused = natural(type);
    if (type.is(LogicalTypeRoot.DECIMAL)) {
      return fitsDouble(type) ? List.of("REAL", "STR") : List.of("STR");
    }
    return type.is(INTEGER_NUMERIC) && fitsDouble(type)
        ? List.of("INT", "REAL")
        : List.of(naturalName(type));
  }

  private static String naturalName(LogicalType type) {
    return switch (type.getTypeRoot()) {
      case TINYINT, SMALLINT, INTEGER, BIGINT -> "INT";
      case FLOAT, DOUBLE -> "REAL";
      case BOOLEAN -> "BLN";
      case BINARY, VARBINARY -> "BYTES";
      case ARRAY -> "LIST";
      case MAP, ROW, STRUCTURED_TYPE -> "MAP";
      default -> "STR";
    };
  }

  private static Conversion natural(LogicalType type) {
    return as(naturalName(type), type);
  }

  /** Returns the conversion to a built-in type that the SQL type is known to fit. */
  static Conversion as(String builtin, LogicalType type) {
    return switch (builtin) {
      case "INT" -> given -> Value.of(((Number) given).longValue());
      case "REAL" ->
          type.is(LogicalTypeRoot.DECIMAL)
              ? given -> Value.of(((DecimalData) given).toBigDecimal().doubleValue())
              : given -> Value.of(((Number) given).doubleValue());
      case "BLN" -> given -> Value.of((boolean) given);
      case "BYTES" -> given -> Value.of((byte[]) given);
      case "LIST" -> list(type, naturalPart("an element", child(type, 0)));
      case "MAP" ->
          isRow(type)
              ? naturalRow(type)
              : map(
                  type,
                  new Part("a key", natural(child(type, 0)), null),
                  naturalPart("a value", child(type, 1)));
      default -> text(type);
    };
  }

  private static Conversion text(LogicalType type) {
    return switch (type.getTypeRoot()) {
      case CHAR, VARCHAR, TINYINT, SMALLINT, INTEGER, BIGINT -> given -> Value.of(given.toString());
      case DECIMAL -> given -> Value.of(((DecimalData) given).toBigDecimal().toPlainString());
      case DATE -> given -> Value.of(LocalDate.ofEpochDay((int) given).toString());
      case TIME_WITHOUT_TIME_ZONE ->
          given -> Value.of(LocalTime.ofNanoOfDay((int) given * 1_000_000L).toString());
      case TIMESTAMP_WITHOUT_TIME_ZONE ->
          given -> Value.of(((TimestampData) given).toLocalDateTime().toString());
      case TIMESTAMP_WITH_LOCAL_TIME_ZONE ->
          given -> Value.of(((TimestampData) given).toInstant().toString());
      default -> throw new PluginException(type + " cannot cross to a plugin; CAST it to a STRING");
    };
  }

  private static Part part(String place, ValueShape shape, LogicalType type) {
    boolean takesNull =
        shape.kind() == ValueShape.Kind.OPTIONAL || shape.kind() == ValueShape.Kind.ANY;
    return new Part(place, within(place, () -> to(shape, type)), takesNull ? nullOf(shape) : null);
  }

  private static Part naturalPart(String place, LogicalType type) {
    return new Part(
        place,
        within(place, () -> natural(type)),
        Value.nullOf(BuiltinType.valueOf(naturalName(type))));
  }

  private static Conversion within(String place, Supplier<Conversion> search) {
    try {
      return search.get();
    } catch (PluginException e) {
      throw at(place, e);
    }
  }

  /** Returns it as nullable, since only then do Flink's getters look for a NULL. */
  private static LogicalType child(LogicalType type, int index) {
    return type.getChildren().get(index).copy(true);
  }

  private static Conversion list(LogicalType type, Part element) {
    ArrayData.ElementGetter getter = ArrayData.createElementGetter(child(type, 0));
    return given -> {
      ArrayData array = (ArrayData) given;
      List<Value> values = new ArrayList<>(array.size());
      for (int i = 0; i < array.size(); i++) {
        values.add(element.apply(getter.getElementOrNull(array, i)));
      }
      return Value.of(values);
    };
  }

  private static Conversion map(LogicalType type, Part key, Part value) {
    ArrayData.ElementGetter keyGetter = ArrayData.createElementGetter(child(type, 0));
    ArrayData.ElementGetter valueGetter = ArrayData.createElementGetter(child(type, 1));
    return given -> {
      ArrayData keys = ((MapData) given).keyArray();
      ArrayData values = ((MapData) given).valueArray();
      Map<String, Value> entries = new LinkedHashMap<>();
      for (int i = 0; i < keys.size(); i++) {
        entries.put(
            key.apply(keyGetter.getElementOrNull(keys, i)).toString(),
            value.apply(valueGetter.getElementOrNull(values, i)));
      }
      return Value.of(entries);
    };
  }

  private static boolean isRow(LogicalType type) {
    return type.isAnyOf(LogicalTypeRoot.ROW, LogicalTypeRoot.STRUCTURED_TYPE);
  }

  private static Conversion naturalRow(LogicalType type) {
    List<Field> fields = new ArrayList<>();
    for (String name : DataType.getFieldNames(DataTypes.of(type))) {
      LogicalType field = child(type, fields.size());
      fields.add(
          new Field(
              name,
              RowData.createFieldGetter(field, fields.size()),
              naturalPart("field " + name, field)));
    }
    return row(fields);
  }

  /** Fields go by name. Those of {@code ROW(...)}, which have none of their own, go by position. */
  private static Conversion record(ValueShape shape, LogicalType type) {
    List<String> given = DataType.getFieldNames(DataTypes.of(type));
    List<String> wanted = List.copyOf(shape.members().keySet());
    boolean byPosition =
        given.stream().allMatch(name -> name.matches("(EXPR\\$|f)\\d+") && !wanted.contains(name));
    if (byPosition && given.size() != wanted.size()) {
      throw new PluginException(
          "%s has the fields %s, but the row has %d"
              .formatted(shape.javaName(), wanted, given.size()));
    }
    List<Field> fields = new ArrayList<>();
    for (Map.Entry<String, ValueShape> member : shape.members().entrySet()) {
      String name = member.getKey();
      int index = byPosition ? wanted.indexOf(name) : indexOf(name, given, wanted);
      if (index >= 0) {
        LogicalType field = child(type, index);
        fields.add(
            new Field(
                name,
                RowData.createFieldGetter(field, index),
                part("field " + name, member.getValue(), field)));
      } else if (member.getValue().kind() != ValueShape.Kind.OPTIONAL) {
        throw new PluginException(
            "%s needs the field %s, but the row has %s".formatted(shape.javaName(), name, given));
      }
    }
    return row(fields);
  }

  /** An exact name wins. Otherwise capitals do not count, so that no optional field is missed. */
  private static int indexOf(String name, List<String> given, List<String> wanted) {
    if (given.contains(name)) {
      return given.indexOf(name);
    }
    List<String> similar =
        given.stream().filter(own -> own.equalsIgnoreCase(name) && !wanted.contains(own)).toList();
    if (similar.size() > 1) {
      throw new PluginException("each of " + similar + " could be the field " + name);
    }
    return similar.isEmpty() ? -1 : given.indexOf(similar.get(0));
  }

  private static Conversion row(List<Field> fields) {
    return given -> {
      Map<String, Value> values = new LinkedHashMap<>();
      for (Field field : fields) {
        values.put(
            field.name(), field.part().apply(field.getter().getFieldOrNull((RowData) given)));
      }
      return Value.of(values);
    };
  }
}
