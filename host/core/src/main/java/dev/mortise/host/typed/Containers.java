package dev.mortise.host.typed;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Codecs for optionals, arrays, lists, sets and maps. */
final class Containers {
  private Containers() {}

  /** An empty optional, or a nullable null, crosses as the null of its content's type. */
  static final class Maybe extends Codec {
    final Codec content;
    final boolean isOptional;

    Maybe(Codec content, boolean isOptional) {
      super(
          isOptional ? "Optional<" + content.javaName + ">" : "@Nullable " + content.javaName,
          content.atom);
      this.content = content;
      this.isOptional = isOptional;
    }

    @Override
    Parameter encodeNull() {
      if (isOptional) {
        throw new PluginException("a null " + javaName + " cannot cross; use Optional.empty()");
      }
      return none();
    }

    @Override
    Parameter encodePresent(Object object, int depth) {
      Object present = isOptional ? ((Optional<?>) object).orElse(null) : object;
      return present == null ? none() : content.encode(present, depth);
    }

    private Value none() {
      return Value.nullOf(
          content instanceof Scalars.Raw ? BuiltinType.STR : BuiltinType.valueOf(atom));
    }

    @Override
    @Nullable Object decode(Parameter parameter) {
      if (parameter.isNull()) {
        return absent();
      }
      Object present = content.decode(parameter);
      return isOptional ? Optional.ofNullable(present) : present;
    }

    /** Returns what stands for a field that was not sent. */
    @Nullable Object absent() {
      return isOptional ? Optional.empty() : null;
    }

    @Override
    List<Codec> parts() {
      return List.of(content);
    }

    @Override
    @Nullable String cannotRead(Codec sender, Fit fit) {
      return fit.misfit(sender, content);
    }
  }

  static final class Elements extends Codec {
    final Codec element;
    final boolean isSet;

    /** Null unless the elements are in an array. */
    private final @Nullable Class<?> component;

    Elements(Codec element, Class<?> container) {
      super(
          container.isArray()
              ? element.javaName + "[]"
              : (container == Set.class ? "Set<" : "List<") + element.javaName + ">",
          "LIST");
      this.element = element;
      this.isSet = container == Set.class;
      this.component = container.getComponentType();
    }

    @Override
    List<Codec> parts() {
      return List.of(element);
    }

    @Override
    Parameter encodePresent(Object object, int depth) {
      List<Value> values = new ArrayList<>();
      if (component != null) {
        for (int i = 0; i < Array.getLength(object); i++) {
          values.add(element.encode(Array.get(object, i), depth + 1).asValue());
        }
        return Value.of(values);
      }
      for (Object member : (Collection<?>) object) {
        values.add(element.encode(member, depth + 1).asValue());
      }
      return Value.of(values);
    }

    @Override
    Object decode(Parameter parameter) {
      List<@Nullable Object> members = new ArrayList<>();
      for (Value value : parameter.asList()) {
        try {
          members.add(element.decode(value));
        } catch (PluginException e) {
          throw at("element " + (members.size() + 1), e);
        }
      }
      if (component != null) {
        Object array = Array.newInstance(component, members.size());
        for (int i = 0; i < members.size(); i++) {
          Array.set(array, i, members.get(i));
        }
        return array;
      }
      return isSet
          ? Collections.unmodifiableSet(new LinkedHashSet<>(members))
          : Collections.unmodifiableList(members);
    }

    @Override
    @Nullable String cannotRead(Codec sender, Fit fit) {
      return sender instanceof Elements sent && (sent.isSet || !isSet)
          ? fit.misfit(sent.element, element)
          : mismatch(sender);
    }
  }

  static final class Entries extends Codec {
    final Codec key;
    final Codec content;

    Entries(Codec key, Codec content) {
      super("Map<" + key.javaName + ", " + content.javaName + ">", "MAP");
      this.key = key;
      this.content = content;
    }

    @Override
    List<Codec> parts() {
      return List.of(content);
    }

    @Override
    Parameter encodePresent(Object object, int depth) {
      Map<String, Value> values = new LinkedHashMap<>();
      ((Map<?, ?>) object)
          .forEach(
              (name, member) -> {
                String text = key.encode(name).toString();
                values.put(text, content.encodeEntry(text, member, depth + 1));
              });
      return Value.of(values);
    }

    @Override
    Object decode(Parameter parameter) {
      Map<@Nullable Object, @Nullable Object> members = new LinkedHashMap<>();
      parameter
          .asMap()
          .forEach(
              (name, value) -> {
                try {
                  Object read = key.decode(BuiltinType.valueOf(key.atom).parse(name));
                  int before = members.size();
                  members.put(read, content.decode(value));
                  if (members.size() == before) {
                    throw new PluginException("an earlier key also means " + read);
                  }
                } catch (PluginException e) {
                  throw at("key '" + name + "'", e);
                }
              });
      return Collections.unmodifiableMap(members);
    }

    @Override
    @Nullable String cannotRead(Codec sender, Fit fit) {
      if (!(sender instanceof Entries sent)) {
        return mismatch(sender);
      }
      String keys = fit.misfit(sent.key, key);
      return keys != null ? keys : fit.misfit(sent.content, content);
    }
  }
}
