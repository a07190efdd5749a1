package dev.mortise.host.isolation.wire;

import dev.mortise.api.Health;
import dev.mortise.api.event.Event;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.PluginType;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Writes the objects of one frame. {@link FrameReader} is its inverse. */
@SuppressWarnings("EnumOrdinal") // Both sides run the same classes.
final class FrameWriter {
  private final References references;
  private ByteBuffer bytes = ByteBuffer.allocate(128);

  FrameWriter(References references) {
    this.references = references;
  }

  ByteBuffer finish() {
    return bytes.flip();
  }

  private ByteBuffer room(long count) {
    if (bytes.remaining() < count) {
      long needed = bytes.position() + count;
      if (needed > Frame.MAX_BYTES) {
        throw new PluginException(
            "more than the limit of "
                + (Frame.MAX_BYTES >> 20)
                + " MiB would cross to another JVM at once; send it in parts, or as a file");
      }
      long size = Math.min(Math.max(needed + 64, 2L * bytes.capacity()), Frame.MAX_BYTES);
      bytes = ByteBuffer.allocate((int) size).put(bytes.flip());
    }
    return bytes;
  }

  void writeByte(int value) {
    room(1).put((byte) value);
  }

  void writeInt(int value) {
    room(Integer.BYTES).putInt(value);
  }

  void writeLong(long value) {
    room(Long.BYTES).putLong(value);
  }

  private FrameWriter tag(Tag tag) {
    writeByte(tag.ordinal());
    return this;
  }

  /** Writes one byte for each character, or else two. UTF-8 would lose a lone surrogate. */
  private void writeText(String text) {
    int length = text.length();
    boolean isNarrow = true;
    for (int i = 0; isNarrow && i < length; i++) {
      isNarrow = text.charAt(i) <= 0xFF;
    }
    writeByte(isNarrow ? 1 : 2);
    writeInt(length);
    if (isNarrow) {
      room(length).put(text.getBytes(StandardCharsets.ISO_8859_1));
    } else {
      room(2L * length).asCharBuffer().put(text);
      bytes.position(bytes.position() + 2 * length);
    }
  }

  private void writeBytes(byte[] array) {
    writeInt(array.length);
    room(array.length).put(array);
  }

  private void writeAll(List<?> members) {
    writeInt(members.size());
    for (Object member : members) {
      writeObject(member);
    }
  }

  void writeObject(@Nullable Object object) {
    if (object == null) {
      tag(Tag.NULL);
    } else if (object instanceof Value value) {
      writeValue(value);
    } else if (object instanceof String text) {
      tag(Tag.STRING).writeText(text);
    } else if (object instanceof Parameter[] parameters) {
      tag(Tag.PARAMETERS).writeAll(Arrays.asList(parameters));
    } else if (object instanceof List<?> list) {
      tag(Tag.LIST).writeAll(list);
    } else if (object instanceof Opaque opaque) {
      writeReference(opaque.object, true);
    } else if (!writeOfJdk(object) && !writeOfApi(object)) {
      writeReference(object, false);
    }
  }

  private boolean writeOfJdk(Object object) {
    if (object instanceof Boolean truth) {
      tag(Tag.BOOLEAN).writeByte(truth ? 1 : 0);
    } else if (object instanceof Integer number) {
      tag(Tag.INTEGER).writeInt(number);
    } else if (object instanceof Long number) {
      tag(Tag.LONG).writeLong(number);
    } else if (object instanceof Double number) {
      tag(Tag.DOUBLE).writeLong(Double.doubleToRawLongBits(number));
    } else if (object instanceof Optional<?> optional) {
      tag(Tag.OPTIONAL).writeObject(optional.orElse(null));
    } else if (object instanceof byte[] array) {
      tag(Tag.BYTE_ARRAY).writeBytes(array);
    } else if (object instanceof Duration duration) {
      tag(Tag.DURATION).writeLong(duration.toSeconds());
      writeInt(duration.toNanosPart());
    } else if (object instanceof BigDecimal number) {
      tag(Tag.BIG_DECIMAL).writeBytes(number.unscaledValue().toByteArray());
      writeInt(number.scale());
    } else if (object instanceof BigInteger number) {
      tag(Tag.BIG_INTEGER).writeBytes(number.toByteArray());
    } else if (object instanceof UUID uuid) {
      tag(Tag.UUID).writeLong(uuid.getMostSignificantBits());
      writeLong(uuid.getLeastSignificantBits());
    } else if (object instanceof Throwable thrown) {
      tag(Tag.THROWABLE).writeObject(Exceptions.describe(thrown));
    } else {
      return false;
    }
    return true;
  }

  private boolean writeOfApi(Object object) {
    if (object instanceof Enum<?> constant && Tag.ENUMS.contains(constant.getDeclaringClass())) {
      tag(Tag.CONSTANT).writeByte(Tag.ENUMS.indexOf(constant.getDeclaringClass()));
      writeByte(constant.ordinal());
    } else if (object instanceof Keyword keyword) {
      tag(Tag.KEYWORD).writeText(keyword.word());
    } else if (object instanceof Interruption interruption) {
      tag(Tag.INTERRUPTION).writeText(interruption.name());
    } else if (object instanceof Event event) {
      tag(Tag.EVENT).writeObject(event.origin());
      writeObject(event.payload());
    } else if (object instanceof Health health) {
      tag(Tag.HEALTH).writeObject(health.level());
      writeText(health.detail());
    } else {
      return false;
    }
    return true;
  }

  private void writeValue(Value value) {
    if (value.isNull()) {
      tag(Tag.NULL_VALUE).writeObject(value.type());
    } else if (value.type() instanceof BuiltinType type) {
      tag(Tag.BUILTIN_VALUE).writeByte(type.ordinal());
      writeContent(type, value);
    } else {
      Object content = Opaque.unlessPlain(value.as(Object.class));
      tag(Tag.PLUGIN_VALUE).writeObject(value.type());
      writeObject(content);
    }
  }

  private void writeContent(BuiltinType type, Value value) {
    switch (type) {
      case INT -> writeLong(value.asLong());
      case REAL -> {
        writeLong(Double.doubleToLongBits(value.asDouble()));
        writeText(writtenDigits(value));
      }
      case BLN -> writeByte(value.asBoolean() ? 1 : 0);
      case STR, PEP, IRQ -> writeText(value.toString());
      case BYTES -> writeBytes(value.asBytes());
      case LIST -> writeAll(value.asList());
      case MAP -> {
        writeInt(value.asMap().size());
        for (Map.Entry<String, Value> entry : value.asMap().entrySet()) {
          writeText(entry.getKey());
          writeValue(entry.getValue());
        }
      }
      case NOTHING -> {}
    }
  }

  /** Returns the digits that a real was read from, if they say more than its double; else none. */
  @SuppressWarnings("BigDecimalEquals") // The scale is part of what was written.
  private static String writtenDigits(Value real) {
    double nearest = real.asDouble();
    if (!Double.isFinite(nearest)) {
      return "";
    }
    BigDecimal written;
    try {
      written = real.asDecimal();
    } catch (PluginException zeroWithAnEndlessExponent) {
      return "";
    }
    if (written.equals(BigDecimal.valueOf(nearest))) {
      return "";
    }
    return (nearest == 0 && Math.copySign(1, nearest) < 0 ? "-" : "") + written;
  }

  private void writeReference(Object object, boolean mayBeOpaque) {
    Vocabulary vocabulary = references.vocabulary();
    Stub stub = vocabulary.stubOf(object);
    String name = vocabulary.nameOfCounterpart(object);
    if (stub != null && references.isOfOtherSide(stub)) {
      tag(Tag.RECEIVERS_OBJECT).writeLong(references.sendBack(stub));
    } else if (name != null) {
      tag(Tag.COUNTERPART).writeText(name);
    } else {
      ObjectKind kind = vocabulary.kindOf(object);
      if (kind == ObjectKind.OPAQUE && !mayBeOpaque) {
        throw new PluginException(
            "a " + object.getClass().getName() + " cannot cross to another JVM");
      }
      tag(Tag.SENDERS_OBJECT).writeLong(references.send(object));
      writeByte(kind.ordinal());
      writeText(kind == ObjectKind.OPAQUE ? "" : labelOf(object));
    }
  }

  private static String labelOf(Object object) {
    if (object instanceof Structure structure) {
      return structure.typeName();
    }
    return object instanceof PluginType<?> type ? type.name() : "";
  }
}
