package dev.mortise.host.typed;

import dev.mortise.api.value.PluginException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the codecs of one method. Nothing is cached beyond it, so nothing pins a plugin. */
final class Codecs {
  private final Map<Class<?>, Codec> records = new HashMap<>();

  Codec of(Type type) {
    if (type instanceof WildcardType wildcard) {
      return of(wildcard.getUpperBounds()[0]);
    }
    Codec codec = null;
    if (type instanceof Class<?> plain) {
      codec = plain.isRecord() ? ofRecord(plain) : Scalars.find(plain);
    } else if (type instanceof ParameterizedType generic) {
      codec = ofContainer(generic.getRawType(), generic.getActualTypeArguments());
    }
    if (codec == null) {
      throw new PluginException(
          type.getTypeName()
              + " cannot cross by value; use primitives, strings, byte[], enums, BigDecimal,"
              + " java.time values, records, or List, Set, Map or Optional of those");
    }
    return codec;
  }

  private @Nullable Codec ofContainer(Type container, Type[] contents) {
    if (container == Optional.class) {
      Codec content = ofPart(contents[0]);
      return content instanceof Containers.Maybe ? null : new Containers.Maybe(content);
    }
    if (container == List.class || container == Collection.class || container == Set.class) {
      return new Containers.Elements(ofPart(contents[0]), container == Set.class);
    }
    if (container != Map.class) {
      return null;
    }
    Codec key = ofPart(contents[0]);
    boolean printable =
        !(key instanceof Containers.Maybe) && (key.atom.equals("STR") || key.atom.equals("INT"));
    return printable ? new Containers.Entries(key, ofPart(contents[1])) : null;
  }

  private Codec ofRecord(Class<?> type) {
    Codec known = records.get(type);
    if (known != null) {
      return known;
    }
    RecordCodec codec = new RecordCodec(type);
    records.put(type, codec);
    for (RecordComponent component : type.getRecordComponents()) {
      try {
        codec.addField(component, ofPart(component.getGenericType()));
      } catch (PluginException e) {
        throw Codec.at("field " + component.getName() + " of " + type.getSimpleName(), e);
      }
    }
    return codec;
  }

  private Codec ofPart(Type type) {
    Codec codec = of(type);
    if (codec.atom.equals("STRUCT") || codec.atom.equals("VARIABLE")) {
      throw new PluginException(
          codec.javaName + " is no value, so it can only be a parameter or a result by itself");
    }
    return codec;
  }
}
