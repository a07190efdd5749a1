package dev.mortise.cli;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Value;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Builds a JSON object. */
final class Json {
  private final Map<String, Value> members = new LinkedHashMap<>();

  Json put(String key, Value value) {
    members.put(key, value);
    return this;
  }

  Json put(String key, String text) {
    return put(key, Value.of(text));
  }

  Json put(String key, long number) {
    return put(key, Value.of(number));
  }

  Json put(String key, Optional<?> text) {
    return put(
        key,
        text.map(present -> Value.of(present.toString())).orElse(Value.nullOf(BuiltinType.STR)));
  }

  <T> Json put(String key, Collection<T> items, Function<T, Value> each) {
    return put(key, Value.of(items.stream().map(each).toList()));
  }

  Value value() {
    return Value.of(members);
  }
}
