package dev.mortise.host.typed;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A record, a bean or a data class crosses as a map. The receiver may leave fields out, and may add
 * optional ones.
 */
final class RecordCodec extends Codec {
  record Field(String name, @Nullable Method accessor, Codec codec) {}

  final JavaType type;
  private final @Nullable Layout layout;
  final Map<String, Field> fields = new LinkedHashMap<>();

  RecordCodec(JavaType type, ClassFiles files) {
    super(type.toString(), "MAP");
    this.type = type;
    this.layout = new Layout(type.raw(), files);
  }

  /** Makes the codec of a class in another JVM, which serves only in proofs. */
  RecordCodec(String javaName) {
    super(javaName, "MAP");
    this.type = JavaType.OPEN;
    this.layout = null;
  }

  Layout layout() {
    return requireNonNull(layout);
  }

  void addField(String name, Codec codec) {
    fields.put(name, new Field(name, null, codec));
  }

  /** Fields come after construction, since one may be of this very record. */
  void addField(Layout.Property property, Codec codec) {
    fields.put(property.name(), new Field(property.name(), property.getter(), codec));
  }

  @Override
  List<Codec> parts() {
    List<Codec> parts = new ArrayList<>();
    for (Field field : fields.values()) {
      parts.add(field.codec());
    }
    return parts;
  }

  @Override
  Parameter encodePresent(Object object, int depth) {
    return encodeAfter(new LinkedHashMap<>(), object, depth);
  }

  /** Returns a map of some values, followed by an object's fields. */
  Value encodeAfter(Map<String, Value> values, Object object, int depth) {
    for (Map.Entry<String, Field> entry : fields.entrySet()) {
      Field field = entry.getValue();
      try {
        values.put(
            entry.getKey(),
            field
                .codec()
                .encode(Members.invoke(requireNonNull(field.accessor()), object), depth + 1)
                .asValue());
      } catch (TooDeep e) {
        throw e;
      } catch (PluginException e) {
        throw at("field " + entry.getKey(), e);
      }
    }
    return Value.of(values);
  }

  @Override
  Object decode(Parameter parameter) {
    Map<String, Value> values = parameter.asMap();
    @Nullable Object[] members = new Object[fields.size()];
    int read = 0;
    for (Field field : fields.values()) {
      Value value = values.get(field.name());
      if (value != null) {
        try {
          members[read++] = field.codec().decode(value);
        } catch (PluginException e) {
          throw at("field " + field.name(), e);
        }
      } else if (field.codec() instanceof Containers.Maybe maybe) {
        members[read++] = maybe.absent();
      } else {
        throw new PluginException(javaName + " needs the field " + field.name());
      }
    }
    return layout().make(members);
  }

  @Override
  @Nullable String cannotRead(Codec sender, Fit fit) {
    if (!(sender instanceof RecordCodec sent)) {
      return mismatch(sender);
    }
    for (Map.Entry<String, Field> entry : fields.entrySet()) {
      Field supplied = sent.fields.get(entry.getKey());
      Codec codec = entry.getValue().codec();
      String problem =
          supplied != null
              ? fit.misfit(supplied.codec(), codec)
              : !(codec instanceof Containers.Maybe)
                  ? "the sending "
                      + sent.javaName
                      + " does not supply it; add it there, or make it Optional or @Nullable here"
                  : null;
      if (problem != null) {
        return "field " + entry.getKey() + " of " + javaName + ": " + problem;
      }
    }
    return null;
  }
}
