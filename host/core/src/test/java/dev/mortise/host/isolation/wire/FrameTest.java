package dev.mortise.host.isolation.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.mock;

import com.sun.management.ThreadMXBean;
import dev.mortise.api.Health;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.lang.management.ManagementFactory;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import org.junit.jupiter.api.Test;

@SuppressWarnings("EnumOrdinal") // Frames hold constants by their place.
class FrameTest {
  private static final long SEED = 20_261_223;

  private final Random random = new Random(SEED);
  private final References here = references();
  private final References there = references();

  private static References references() {
    // A mock would keep the last stub that it was given.
    Vocabulary vocabulary =
        new Vocabulary() {
          @Override
          public String nameOfCounterpart(Object object) {
            return null;
          }

          @Override
          public Object counterpart(String name) {
            return null;
          }

          @Override
          public Stub stubOf(Object object) {
            return object instanceof Stub stub ? stub : null;
          }

          @Override
          public ObjectKind kindOf(Object object) {
            return ObjectKind.OPAQUE;
          }

          @Override
          public Object faceOf(Stub stub) {
            return stub;
          }

          @Override
          public Class<?> exceptionClass(String name) {
            return null;
          }
        };
    return new References(vocabulary, mock(Stub.Remote.class));
  }

  private String text() {
    StringBuilder text = new StringBuilder();
    int bound = random.nextBoolean() ? 0x100 : 0x10000;
    random.ints(random.nextInt(6), 0, bound).forEach(c -> text.append((char) c));
    return text.toString();
  }

  private Value value(int depth) {
    return switch (random.nextInt(depth == 0 ? 7 : 9)) {
      case 0 -> Value.of(random.nextLong());
      case 1 -> Value.of(Double.longBitsToDouble(random.nextLong()));
      case 2 ->
          BuiltinType.REAL.parse(
              List.of("-0", "1e2", "0.10", "9007199254740993.0").get(random.nextInt(4)));
      case 3 -> Value.of(text());
      case 4 -> Value.of(text().getBytes(java.nio.charset.StandardCharsets.UTF_8));
      case 5 -> Value.nullOf(BuiltinType.values()[random.nextInt(9)]);
      case 6 -> Value.of(random.nextBoolean());
      case 7 -> Value.of(random.ints(random.nextInt(4)).mapToObj(i -> value(depth - 1)).toList());
      default -> {
        Map<String, Value> entries = new LinkedHashMap<>();
        random.ints(random.nextInt(4)).forEach(i -> entries.put(text(), value(depth - 1)));
        yield Value.of(entries);
      }
    };
  }

  private List<Object> arguments() {
    List<Object> others =
        Arrays.asList(
            null,
            true,
            3,
            4L,
            0.5,
            text(),
            Duration.ofNanos(random.nextLong()),
            new BigDecimal("-1.50"),
            new UUID(1, 2),
            Optional.of(Wait.HARD),
            Marker.COMMA,
            new Keyword("IN"),
            Interruption.DEVICE,
            Health.down(text()));
    return new ArrayList<>(
        Arrays.asList(value(3), others.get(random.nextInt(others.size())), value(1)));
  }

  private static Object cross(Object body, References from, References to) {
    return Frame.decode(new Frame(1, null, false, false, body).encode(from), to).body();
  }

  @Test
  void whatIsWrittenIsReadBack() {
    for (int i = 0; i < 2000; i++) {
      Frame frame = new Frame(i, Request.CALL, false, false, arguments());

      assertThat(Frame.decode(frame.encode(here), there))
          .as("seed %d, frame %d", SEED, i)
          .isEqualTo(frame);
    }
  }

  @Test
  void aDamagedFrameIsReadOrRefusedAndTakesLittleMemory() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int refused = 0;
    for (int i = 0; i < 10_000; i++) {
      List<Object> body = arguments();
      if (i % 50 == 0) {
        body.add(new PluginException("why", new IllegalStateException("because")));
        body.add(Opaque.of(new Object()));
      }
      ByteBuffer bytes = damage(new Frame(1, Request.CALL, false, false, body).encode(here));
      long before = threads.getCurrentThreadAllocatedBytes();
      try {
        Frame.decode(bytes, there);
      } catch (DamagedFrameException e) {
        refused++;
      }

      assertThat(threads.getCurrentThreadAllocatedBytes() - before)
          .as("seed %d, frame %d", SEED, i)
          .isLessThan(8 << 20);
    }
    assertThat(refused).isBetween(5000, 9999);
  }

  private ByteBuffer damage(ByteBuffer bytes) {
    int at = random.nextInt(bytes.limit() - Integer.BYTES);
    return switch (random.nextInt(4)) {
      case 0 -> bytes.put(at, (byte) random.nextInt());
      case 1 -> bytes.put(at, (byte) (bytes.get(at) ^ (1 << random.nextInt(8))));
      case 2 -> bytes.putInt(at, random.nextBoolean() ? Integer.MAX_VALUE - 16 : random.nextInt());
      default -> bytes.putInt(Integer.BYTES, at - Frame.HEADER_BYTES).limit(at);
    };
  }

  @Test
  void endlessNestingIsRefused() {
    ByteBuffer bytes =
        ByteBuffer.allocate(1_000_000).put(new Frame(1, null, false, false, null).encode(here));
    Arrays.fill(
        bytes.array(), Frame.HEADER_BYTES + 6, bytes.capacity(), (byte) Tag.OPTIONAL.ordinal());
    bytes.putInt(Integer.BYTES, bytes.capacity() - Frame.HEADER_BYTES).clear();

    assertThatThrownBy(() -> Frame.decode(bytes, there))
        .isInstanceOf(DamagedFrameException.class)
        .hasMessageContaining("nest deeper");
  }

  @Test
  void aFrameOfAnotherVersionIsRefused() {
    ByteBuffer bytes = new Frame(1, null, false, false, null).encode(here).put(3, (byte) 2);

    assertThatThrownBy(() -> Frame.sizeOf(bytes)).hasMessageContaining("version");
  }

  @Test
  void tooMuchAtOnceIsAFailureOfTheSender() {
    Frame large =
        new Frame(1, null, false, false, java.util.Collections.nCopies(9, new byte[30 << 20]));

    assertThatThrownBy(() -> large.encode(here))
        .isInstanceOf(PluginException.class)
        .hasMessageContaining("256 MiB");
  }

  @Test
  void anObjectOutlivesAReleaseThatOvertakesTheFrameWhichSendsItBack() {
    Object own = new Object();
    ByteBuffer slow =
        new Frame(1, null, false, false, cross(Opaque.of(own), here, there)).encode(there);
    System.gc();
    there.findCollected();

    cross(null, there, here);

    assertThat(here.keptCount()).isOne();
    assertThat(Frame.decode(slow, here).body()).isSameAs(own);
    assertThat(here.keptCount()).isZero();
  }
}
