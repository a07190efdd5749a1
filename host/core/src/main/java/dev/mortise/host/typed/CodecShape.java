package dev.mortise.host.typed;

import dev.mortise.host.status.ValueShape;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The public view of a codec that a {@link MethodShape} has read, and so holds no plugin class. */
record CodecShape(Codec codec) implements ValueShape {
  static List<ValueShape> of(List<Codec> codecs) {
    return codecs.stream().<ValueShape>map(CodecShape::new).toList();
  }

  @Override
  public Kind kind() {
    if (codec instanceof Containers.Maybe) {
      return Kind.OPTIONAL;
    }
    if (codec instanceof RecordCodec) {
      return Kind.RECORD;
    }
    if (codec instanceof SealedCodec) {
      return Kind.SEALED;
    }
    return switch (codec.atom) {
      case "LIST" -> Kind.LIST;
      case "MAP" -> Kind.MAP;
      case "VALUE" -> Kind.ANY;
      case "STRUCT", "VARIABLE" -> Kind.OBJECT;
      default -> codec instanceof Scalars.Constants ? Kind.ENUM : Kind.SCALAR;
    };
  }

  @Override
  public String javaName() {
    return codec.javaName;
  }

  @Override
  public String typeName() {
    return codec.atom;
  }

  @Override
  public List<ValueShape> parts() {
    if (codec instanceof Containers.Entries entries) {
      return of(List.of(entries.key, entries.content));
    }
    return kind() == Kind.OPTIONAL || kind() == Kind.LIST ? of(codec.parts()) : List.of();
  }

  @Override
  public Map<String, ValueShape> members() {
    Map<String, ValueShape> members = new LinkedHashMap<>();
    if (codec instanceof RecordCodec record) {
      record.fields.forEach((name, field) -> members.put(name, new CodecShape(field.codec())));
    } else if (codec instanceof SealedCodec sealed) {
      sealed.cases.forEach((name, record) -> members.put(name, new CodecShape(record)));
    }
    return Collections.unmodifiableMap(members);
  }

  @Override
  public List<String> constants() {
    return codec instanceof Scalars.Constants named
        ? List.copyOf(named.constants.keySet())
        : List.of();
  }

  @Override
  public String toString() {
    return codec.javaName;
  }
}
