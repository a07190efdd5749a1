package dev.mortise.host.typed;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Carries the values of a {@code Map<String, Object>}, which must be what JSON can hold. */
final class JsonCodec extends Codec {
  private static final String REMEDY =
      " is not JSON-like; use null, String, Boolean, Integer, Long, Double, or a List or a Map with"
          + " String keys of those";

  JsonCodec() {
    super("Object", "VALUE");
  }

  @Override
  Parameter encodeNull() {
    return Value.nullOf(BuiltinType.STR);
  }

  @Override
  Parameter encodePresent(Object object, int depth) {
    if (object instanceof String text) {
      return Value.of(text);
    }
    if (object instanceof Boolean truth) {
      return Value.of(truth.booleanValue());
    }
    if (object instanceof Long
        || object instanceof Integer
        || object instanceof Short
        || object instanceof Byte) {
      return Value.of(((Number) object).longValue());
    }
    if (object instanceof Double || object instanceof Float) {
      return Value.of(((Number) object).doubleValue());
    }
    if (object instanceof List<?> list) {
      List<Value> values = new ArrayList<>();
      for (Object member : list) {
        values.add(encode(member, depth + 1).asValue());
      }
      return Value.of(values);
    }
    if (!(object instanceof Map<?, ?> map)) {
      throw new PluginException(object.getClass().getTypeName() + REMEDY);
    }
    Map<String, Value> values = new LinkedHashMap<>();
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (!(entry.getKey() instanceof String key)) {
        throw new PluginException("the key " + entry.getKey() + REMEDY);
      }
      values.put(key, encodeEntry(key, entry.getValue(), depth + 1));
    }
    return Value.of(values);
  }

  @Override
  @Nullable Object decode(Parameter parameter) {
    if (parameter.isNull()) {
      return null;
    }
    return switch (parameter.typeName()) {
      case "STR" -> parameter.asString();
      case "BLN" -> parameter.asBoolean();
      case "REAL" -> parameter.asDouble();
      case "INT" -> whole(parameter.asLong());
      case "LIST" -> parameter.asList().stream().map(this::decode).toList();
      case "MAP" -> {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        parameter.asMap().forEach((key, value) -> members.put(key, decode(value)));
        yield Collections.unmodifiableMap(members);
      }
      default -> throw new PluginException(parameter.typeName() + REMEDY);
    };
  }

  private static Object whole(long number) {
    if (number == (int) number) {
      return (int) number;
    }
    return number;
  }

  @Override
  @Nullable String cannotRead(Codec sender, Fit fit) {
    for (Codec part : sender.parts()) {
      String problem = fit.misfit(part, this);
      if (problem != null) {
        return problem;
      }
    }
    return sender.atom.equals("BYTES") ? sender.javaName + REMEDY : null;
  }
}
