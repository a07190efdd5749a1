package dev.mortise.host.typed;

import dev.mortise.api.value.PluginException;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.net.URI;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the codecs of one method. Nothing is cached beyond it, so nothing pins a plugin. */
final class Codecs {
  private static final int MAX_TYPE_SIZE = 64;
  private static final int MAX_GENERIC_TYPES = 200;

  private final Map<JavaType, Codec> named = new HashMap<>();
  private final ClassFiles files;
  private final boolean readsNullable;
  private int genericTypes;

  /** Whether a type was met that release 0.1 did not carry. See {@link Fit}. */
  boolean hasLaterTypes;

  /** A refusal whose path of fields is too long to be of use in the message. */
  private static final class Endless extends PluginException {
    Endless(Class<?> type) {
      super(
          "the type arguments of "
              + type.getSimpleName()
              + " expand too far; a type that holds itself must pass its arguments on unchanged");
    }
  }

  Codecs(ClassFiles files, boolean readsNullable) {
    this.readsNullable = readsNullable;
    this.files = files;
  }

  static boolean isOfJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader.equals(ClassLoader.getPlatformClassLoader());
  }

  Codec of(JavaType type) {
    Codec codec = ofPresent(type.withNullable(false));
    return !type.nullable() || codec instanceof Containers.Maybe || codec instanceof Scalars.Raw
        ? codec
        : new Containers.Maybe(codec, false);
  }

  private Codec ofPresent(JavaType type) {
    Class<?> raw = type.raw();
    hasLaterTypes |= raw == URI.class;
    Codec codec = Scalars.find(raw);
    if (codec != null) {
      return codec;
    }
    if (type.equals(JavaType.OPEN)) {
      throw new PluginException(
          "a type variable that nothing fills cannot cross by value; give the type its arguments,"
              + " as in Page<City> or interface Cities extends Store<City>");
    }
    if (raw.isArray()) {
      hasLaterTypes = true;
      return new Containers.Elements(ofPart(type.arguments().get(0)), raw);
    }
    if (!isOfJdk(raw)) {
      return ofNamed(type);
    }
    codec = type.arguments().isEmpty() ? null : ofContainer(raw, type.arguments());
    if (codec == null) {
      throw new PluginException(
          raw.getTypeName()
              + " cannot cross by value; use primitives, strings, enums, BigDecimal, UUID, URI,"
              + " java.time values, records, beans, sealed types, Map<String, Object>, or an array,"
              + " List<T>, Set<T>, Map<K, V> or Optional<T> of those");
    }
    return codec;
  }

  private @Nullable Codec ofContainer(Class<?> container, List<JavaType> contents) {
    JavaType first = contents.get(0);
    if (container == Optional.class) {
      Codec content = ofPart(first.withNullable(false));
      if (content instanceof Containers.Maybe) {
        throw new PluginException(
            "Optional<" + first + "> cannot cross by value; use a single Optional");
      }
      return new Containers.Maybe(content, true);
    }
    if (container == List.class || container == Collection.class || container == Set.class) {
      return new Containers.Elements(ofPart(first), container);
    }
    if (container != Map.class) {
      return null;
    }
    Codec key = ofPart(first.withNullable(false));
    if (key instanceof Containers.Maybe || !(key.atom.equals("STR") || key.atom.equals("INT"))) {
      throw new PluginException(
          "a Map with keys of "
              + first
              + " cannot cross by value; use keys that cross as STR or INT, or a List of records");
    }
    boolean isJson = contents.get(1).raw() == Object.class;
    hasLaterTypes |= isJson;
    return new Containers.Entries(key, isJson ? new JsonCodec() : ofPart(contents.get(1)));
  }

  private Codec ofNamed(JavaType type) {
    Codec known = named.get(type);
    if (known != null) {
      return known;
    }
    boolean isGeneric = !type.arguments().isEmpty();
    if (isGeneric && (type.size() > MAX_TYPE_SIZE || ++genericTypes > MAX_GENERIC_TYPES)) {
      throw new Endless(type.raw());
    }
    hasLaterTypes |= isGeneric || !type.raw().isRecord();
    if (type.raw().isSealed()) {
      SealedCodec codec = new SealedCodec(type);
      named.put(type, codec);
      addCases(codec, type);
      return codec;
    }
    RecordCodec codec = new RecordCodec(type, files);
    named.put(type, codec);
    addFields(codec);
    return codec;
  }

  private void addCases(SealedCodec sealed, JavaType type) {
    Class<?> raw = type.raw();
    if (!raw.isSealed() && !raw.isEnum()) {
      sealed.addCase((RecordCodec) ofNamed(type));
      return;
    }
    if (raw.isEnum()) {
      throw new PluginException(
          "the case "
              + type
              + " of "
              + sealed.javaName
              + " is an enum; permit a record that holds it instead");
    }
    for (Class<?> child : raw.getPermittedSubclasses()) {
      addCases(sealed, type.subtype(child));
    }
    if (!Modifier.isAbstract(raw.getModifiers())) {
      throw new PluginException(
          "the sealed class " + type + " can have instances of its own; make it abstract");
    }
  }

  private void addFields(RecordCodec codec) {
    Map<Type, JavaType> variables = codec.type.variables();
    for (Layout.Property property : codec.layout().properties) {
      try {
        Set<String> marked = readsNullable ? codec.layout().nullablePaths(property) : Set.of();
        codec.addField(property, ofPart(JavaType.of(property.type(), variables, marked, "")));
      } catch (Endless e) {
        throw e;
      } catch (PluginException e) {
        throw Codec.at("field " + property.name() + " of " + codec.javaName, e);
      }
    }
  }

  private Codec ofPart(JavaType type) {
    Codec codec = of(type);
    if (codec.atom.equals("STRUCT") || codec.atom.equals("VARIABLE")) {
      throw new PluginException(
          codec.javaName + " is no value, so it can only be a parameter or a result by itself");
    }
    return codec;
  }
}
