package dev.mortise.host.typed;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Codecs for optionals, lists, sets and maps. */
final class Containers {
  private Containers() {}

  /** An empty optional crosses as the null of its content's type. */
  static final class Maybe extends Codec {
    final Codec content;

    Maybe(Codec content) {
      super("Optional<" + content.javaName + ">", content.atom);
      this.content = content;
    }

    @Override
    Parameter encodePresent(Object object, int depth) {
      Optional<?> optional = (Optional<?>) object;
      return optional.isPresent()
          ? content.encode(optional.get(), depth)
          : Value.nullOf(
              content instanceof Scalars.Raw ? BuiltinType.STR : BuiltinType.valueOf(atom));
    }

    @Override
    Object decode(Parameter parameter) {
      return parameter.isNull() ? Optional.empty() : Optional.of(content.decode(parameter));
    }

    @Override
    Object absent() {
      return Optional.empty();
    }

    @Override
    @Nullable String cannotRead(Codec sender, Fit fit) {
      return fit.misfit(sender, content);
    }
  }

  static final class Elements extends Codec {
    private final Codec element;
    private final boolean isSet;

    Elements(Codec element, boolean isSet) {
      super((isSet ? "Set<" : "List<") + element.javaName + ">", "LIST");
      this.element = element;
      this.isSet = isSet;
    }

    @Override
    Parameter encodePresent(Object object, int depth) {
      List<Value> values = new ArrayList<>();
      for (Object member : (Collection<?>) object) {
        values.add(element.encode(member, depth + 1).asValue());
      }
      return Value.of(values);
    }

    @Override
    Object decode(Parameter parameter) {
      List<Object> members = new ArrayList<>();
      for (Value value : parameter.asList()) {
        try {
          members.add(element.decode(value));
        } catch (PluginException e) {
          throw at("element " + (members.size() + 1), e);
        }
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
    private final Codec key;
    private final Codec content;

    Entries(Codec key, Codec content) {
      super("Map<" + key.javaName + ", " + content.javaName + ">", "MAP");
      this.key = key;
      this.content = content;
    }

    @Override
    Parameter encodePresent(Object object, int depth) {
      Map<String, Value> values = new LinkedHashMap<>();
      ((Map<?, ?>) object)
          .forEach(
              (name, member) ->
                  values.put(
                      key.encode(name).toString(), content.encode(member, depth + 1).asValue()));
      return Value.of(values);
    }

    @Override
    Object decode(Parameter parameter) {
      Map<Object, Object> members = new LinkedHashMap<>();
      parameter
          .asMap()
          .forEach(
              (name, value) -> {
                try {
                  Object read = key.decode(BuiltinType.valueOf(key.atom).parse(name));
                  if (members.put(read, content.decode(value)) != null) {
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
