package dev.mortise.host.typed;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A record crosses as a map. The receiver may leave fields out, and may add optional ones. */
final class RecordCodec extends Codec {
  private record Field(Method accessor, Codec codec) {}

  private final Constructor<?> constructor;
  private final Map<String, Field> fields = new LinkedHashMap<>();

  RecordCodec(Class<?> type) {
    super(type.getSimpleName(), "MAP");
    RecordComponent[] components = type.getRecordComponents();
    Class<?>[] types = new Class<?>[components.length];
    for (int i = 0; i < types.length; i++) {
      types[i] = components[i].getType();
    }
    try {
      constructor = Members.opened(type.getDeclaredConstructor(types));
    } catch (NoSuchMethodException e) {
      throw new PluginException("record " + type.getName() + " has no canonical constructor", e);
    }
  }

  /** Fields come after construction, since one may be of this very record. */
  void addField(RecordComponent component, Codec codec) {
    fields.put(component.getName(), new Field(Members.opened(component.getAccessor()), codec));
  }

  @Override
  Parameter encodePresent(Object object, int depth) {
    Map<String, Value> values = new LinkedHashMap<>();
    for (Map.Entry<String, Field> entry : fields.entrySet()) {
      Field field = entry.getValue();
      try {
        values.put(
            entry.getKey(),
            field.codec().encode(Members.invoke(field.accessor(), object), depth + 1).asValue());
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
    List<Object> members = new ArrayList<>();
    for (Map.Entry<String, Field> entry : fields.entrySet()) {
      Value value = values.get(entry.getKey());
      Codec codec = entry.getValue().codec();
      Object member;
      try {
        member = value == null ? codec.absent() : codec.decode(value);
      } catch (PluginException e) {
        throw at("field " + entry.getKey(), e);
      }
      if (member == null) {
        throw new PluginException(javaName + " needs the field " + entry.getKey());
      }
      members.add(member);
    }
    try {
      return constructor.newInstance(members.toArray());
    } catch (ReflectiveOperationException e) {
      throw Members.failure(e);
    }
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
              : codec.absent() == null
                  ? "the sending " + sent.javaName + " does not supply it"
                  : null;
      if (problem != null) {
        return "field " + entry.getKey() + " of " + javaName + ": " + problem;
      }
    }
    return null;
  }
}
