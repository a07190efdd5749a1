package dev.mortise.host.typed;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.Variable;
import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.status.ValueShape;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What a method's parameters and result are made of, without their classes. A use in one JVM is
 * proved against it when the method is in another.
 *
 * <p>Its written form is a map of {@code arguments} and {@code result}, which are places in the
 * list {@code types}; a type may hold itself. Each type is a map with a {@code kind}.
 */
public final class MethodShape {
  private static final Map<String, Class<?>> PRIMITIVE =
      Map.of(
          "long",
          long.class,
          "int",
          int.class,
          "short",
          short.class,
          "byte",
          byte.class,
          "double",
          double.class,
          "float",
          float.class,
          "boolean",
          boolean.class,
          "char",
          char.class,
          "byte[]",
          byte[].class);

  final MethodCodecs codecs;

  private MethodShape(MethodCodecs codecs) {
    this.codecs = codecs;
  }

  /** Returns the written form of a method's shape. */
  public static Value write(Signature signature) {
    return write(signature.codecs());
  }

  /** Returns the written form of a function's shape; empty if it is no published method. */
  public static Optional<Value> write(DefinedFunction function) {
    if (function.body() instanceof PublishedMethod published) {
      return Optional.of(write(published.signature));
    }
    return function.body() instanceof RemoteMethod remote
        ? Optional.of(write(remote.shape().codecs))
        : Optional.empty();
  }

  private static Value write(MethodCodecs codecs) {
    Writer types = new Writer();
    List<Value> arguments = new ArrayList<>();
    for (Codec argument : codecs.arguments) {
      arguments.add(types.placeOf(argument));
    }
    Value result =
        codecs.result == null ? Value.nullOf(BuiltinType.INT) : types.placeOf(codecs.result);
    return Value.of(
        Map.of(
            "arguments", Value.of(arguments),
            "result", result,
            "types", types.writeAll(),
            "later", Value.of(codecs.hasLaterTypes)));
  }

  public static MethodShape read(Value written) {
    Reader types = new Reader(member(written, "types").asList());
    List<Codec> arguments = member(written, "arguments").asList().stream().map(types::at).toList();
    Value result = member(written, "result");
    return new MethodShape(
        new MethodCodecs(
            arguments,
            result.isNull() ? null : types.at(result),
            member(written, "later").asBoolean()));
  }

  /**
   * Proves what prototypes cannot say of a caller of this shape, where the function is a method
   * too.
   */
  public Optional<String> misfit(DefinedFunction function) {
    if (function.body() instanceof PublishedMethod published) {
      return codecs.misfit(published.signature.codecs());
    }
    return function.body() instanceof RemoteMethod remote
        ? codecs.misfit(remote.shape().codecs)
        : Optional.empty();
  }

  /** Returns this shape for a caller that release 0.1 did not have. See {@link Fit}. */
  public MethodShape provingNullable() {
    return new MethodShape(new MethodCodecs(codecs.arguments, codecs.result, true));
  }

  public List<ValueShape> parameters() {
    return CodecShape.of(codecs.arguments);
  }

  public Optional<ValueShape> result() {
    return Optional.ofNullable(codecs.result).map(CodecShape::new);
  }

  private static Value member(Value map, String key) {
    return requireNonNull(map.asMap().get(key), key);
  }

  private static final class Writer {
    private final List<Codec> met = new ArrayList<>();
    private final Map<Codec, Value> places = new HashMap<>();

    Value placeOf(Codec codec) {
      if (places.putIfAbsent(codec, Value.of(met.size())) == null) {
        met.add(codec);
      }
      return requireNonNull(places.get(codec));
    }

    Value writeAll() {
      List<Value> written = new ArrayList<>();
      while (written.size() < met.size()) {
        written.add(write(met.get(written.size())));
      }
      return Value.of(written);
    }

    private Value write(Codec codec) {
      Map<String, Value> parts = new LinkedHashMap<>();
      String kind;
      String name = codec.javaName;
      if (codec instanceof Containers.Maybe maybe) {
        kind = maybe.isOptional ? "optional" : "nullable";
        parts.put("content", placeOf(maybe.content));
      } else if (codec instanceof Containers.Elements elements) {
        kind = elements.isSet ? "set" : name.endsWith("[]") ? "array" : "list";
        parts.put("content", placeOf(elements.element));
      } else if (codec instanceof Containers.Entries entries) {
        kind = "map";
        parts.put("key", placeOf(entries.key));
        parts.put("content", placeOf(entries.content));
      } else if (codec instanceof RecordCodec record) {
        kind = "record";
        for (RecordCodec.Field field : record.fields.values()) {
          parts.put(field.name(), placeOf(field.codec()));
        }
      } else if (codec instanceof SealedCodec sealed) {
        kind = "sealed";
        for (Map.Entry<String, RecordCodec> entry : sealed.cases.entrySet()) {
          parts.put(entry.getKey(), placeOf(entry.getValue()));
        }
      } else if (codec instanceof Scalars.Constants constants) {
        kind = "enum";
        for (String constant : constants.constants.keySet()) {
          parts.put(constant, Value.of(parts.size()));
        }
      } else {
        kind = codec instanceof JsonCodec ? "json" : "scalar";
        name =
            codec instanceof Scalars.Text text
                ? text.type.getName()
                : codec instanceof Scalars.Raw raw ? raw.type.getName() : name;
      }
      return Value.of(
          Map.of("kind", Value.of(kind), "name", Value.of(name), "parts", Value.of(parts)));
    }
  }

  private static final class Reader {
    private final List<Value> types;
    private final Map<Value, Codec> made = new HashMap<>();

    Reader(List<Value> types) {
      this.types = types;
    }

    Codec at(Value place) {
      Codec known = made.get(place);
      if (known != null) {
        return known;
      }
      Value type = types.get((int) place.asLong());
      String kind = member(type, "kind").asString();
      String name = member(type, "name").asString();
      Value parts = member(type, "parts");
      return switch (kind) {
        case "optional", "nullable" ->
            new Containers.Maybe(at(member(parts, "content")), kind.equals("optional"));
        case "set" -> new Containers.Elements(at(member(parts, "content")), Set.class);
        case "list" -> new Containers.Elements(at(member(parts, "content")), List.class);
        case "array" -> new Containers.Elements(at(member(parts, "content")), Object[].class);
        case "map" ->
            new Containers.Entries(at(member(parts, "key")), at(member(parts, "content")));
        case "record" -> {
          RecordCodec record = new RecordCodec(name);
          made.put(place, record);
          parts.asMap().forEach((field, content) -> record.addField(field, at(content)));
          yield record;
        }
        case "sealed" -> {
          SealedCodec sealed = new SealedCodec(name);
          made.put(place, sealed);
          parts
              .asMap()
              .forEach((simple, record) -> sealed.cases.put(simple, (RecordCodec) at(record)));
          yield sealed;
        }
        case "enum" -> new Scalars.Constants(name, parts.asMap().keySet());
        case "json" -> new JsonCodec();
        default -> requireNonNull(Scalars.find(scalar(name)), name);
      };
    }

    /**
     * Apart from the JDK's and the API's types, only a plugin's own kind of variable is a scalar.
     */
    private static Class<?> scalar(String name) {
      try {
        Class<?> primitive = PRIMITIVE.get(name);
        return primitive != null
            ? primitive
            : Class.forName(name, false, Value.class.getClassLoader());
      } catch (ClassNotFoundException e) {
        return Variable.class;
      }
    }
  }
}
