package dev.mortise.host.isolation.wire;

import dev.mortise.api.Health;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.PluginType;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.ValueType;
import dev.mortise.host.call.StackReserve;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads the objects of one frame. It believes no count: memory is taken only for what the frame
 * really holds.
 */
final class FrameReader {
  /** Room for the deepest value, inside an event, inside a request. */
  private static final int MAX_DEPTH = Value.MAX_DEPTH + 16;

  private static final int LEVELS_PER_STACK_CHECK = 16;

  private static final List<BuiltinType> TYPES = List.of(BuiltinType.values());

  private final ByteBuffer bytes;
  private final References references;
  private int depth;
  private @Nullable PluginException refusal;

  FrameReader(ByteBuffer bytes, References references) {
    this.bytes = bytes;
    this.references = references;
  }

  @Nullable Object readObject() {
    if (++depth > MAX_DEPTH) {
      throw new DamagedFrameException("objects that nest deeper than " + MAX_DEPTH);
    }
    if (depth % LEVELS_PER_STACK_CHECK == 0) {
      // Overflow here, and not halfway through changing the references.
      StackReserve.check();
    }
    Object object = readTagged(Tag.ALL.get(bytes.get()));
    depth--;
    return object;
  }

  private <T> T read(Class<T> type) {
    return Fields.cast(type, readObject());
  }

  private @Nullable Object readTagged(Tag tag) {
    return switch (tag) {
      case NULL -> null;
      case BOOLEAN -> bytes.get() != 0;
      case INTEGER -> Integer.valueOf(bytes.getInt());
      case LONG -> Long.valueOf(bytes.getLong());
      case DOUBLE -> Double.valueOf(bytes.getDouble());
      case STRING -> readText();
      case BIG_DECIMAL -> new BigDecimal(new BigInteger(readBytes()), bytes.getInt());
      case BIG_INTEGER -> new BigInteger(readBytes());
      case UUID -> new UUID(bytes.getLong(), bytes.getLong());
      case DURATION -> Duration.ofSeconds(bytes.getLong(), bytes.getInt());
      case BYTE_ARRAY -> readBytes();
      case LIST -> readAll();
      case OPTIONAL -> Optional.ofNullable(readObject());
      case PARAMETERS -> readParameters();
      case CONSTANT -> Tag.ENUMS.get(bytes.get()).getEnumConstants()[bytes.get()];
      case KEYWORD -> new Keyword(readText());
      case INTERRUPTION -> new Interruption(readText());
      case EVENT -> new Event(read(Address.class), read(Parameter.class));
      case HEALTH -> new Health(read(Health.Level.class), readText());
      case THROWABLE -> Exceptions.rebuild(new Fields(readObject()), references.vocabulary());
      case BUILTIN_VALUE -> readContent(TYPES.get(bytes.get()));
      case NULL_VALUE -> Value.nullOf(read(ValueType.class));
      case PLUGIN_VALUE -> readPluginValue();
      case COUNTERPART ->
          Fields.cast(Object.class, references.vocabulary().counterpart(readText()));
      case SENDERS_OBJECT ->
          references.receive(bytes.getLong(), ObjectKind.ALL.get(bytes.get()), readText());
      case RECEIVERS_OBJECT -> references.receiveBack(bytes.getLong());
    };
  }

  private int readCount(int bytesOfEach) {
    int count = bytes.getInt();
    if (count < 0 || count > bytes.remaining() / bytesOfEach) {
      throw new DamagedFrameException("a count of " + count + ", which the frame cannot hold");
    }
    return count;
  }

  private String readText() {
    if (bytes.get() == 1) {
      return new String(readBytes(), StandardCharsets.ISO_8859_1);
    }
    char[] characters = new char[readCount(2)];
    bytes.asCharBuffer().get(characters);
    bytes.position(bytes.position() + 2 * characters.length);
    return new String(characters);
  }

  private byte[] readBytes() {
    byte[] array = new byte[readCount(1)];
    bytes.get(array);
    return array;
  }

  private List<@Nullable Object> readAll() {
    List<@Nullable Object> members = new ArrayList<>();
    for (int left = readCount(1); left > 0; left--) {
      members.add(readObject());
    }
    return members;
  }

  /** A Java null is kept, for the check of the prototype to name. */
  private Object readParameters() {
    List<@Nullable Object> members = readAll();
    @Nullable Parameter[] parameters = new Parameter[members.size()];
    for (int i = 0; i < parameters.length; i++) {
      Object member = members.get(i);
      parameters[i] = member == null ? null : Fields.cast(Parameter.class, member);
    }
    return parameters;
  }

  private Value readContent(BuiltinType type) {
    return switch (type) {
      case INT -> Value.of(bytes.getLong());
      case REAL -> real(bytes.getDouble(), readText());
      case BLN -> Value.of(bytes.get() != 0);
      case STR, PEP, IRQ -> type.parse(readText());
      case BYTES -> Value.of(readBytes());
      case LIST -> {
        List<Value> elements = new ArrayList<>();
        for (int left = readCount(1); left > 0; left--) {
          elements.add(read(Value.class));
        }
        yield Value.of(elements);
      }
      case MAP -> {
        Map<String, Value> entries = new LinkedHashMap<>();
        for (int left = readCount(1); left > 0; left--) {
          entries.put(readText(), read(Value.class));
        }
        yield Value.of(entries);
      }
      case NOTHING -> Value.NOTHING;
    };
  }

  /** Whole digits get an exponent, without which they would have to fit the double exactly. */
  private static Value real(double nearest, String digits) {
    return digits.isEmpty()
        ? Value.of(nearest)
        : BuiltinType.REAL.parse(digits.contains("E") ? digits : digits + "E0");
  }

  /** A child may keep a value after the version that defined its type has ended. */
  @SuppressWarnings("unchecked") // The content came out of a value of this type.
  private Value readPluginValue() {
    PluginType<Object> type = read(PluginType.class);
    Object content = read(Object.class);
    try {
      return type.wrap(content);
    } catch (PluginException stale) {
      refusal = stale;
      return Value.nullOf(type);
    }
  }

  /** Returns why what was read must not be used, although the frame is sound. */
  @Nullable PluginException refusal() {
    return refusal;
  }
}
