package dev.mortise.host.typed;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.value.Value;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.status.CallEvent;
import dev.mortise.host.status.HostObserver;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A typed call of primitives takes a shortcut once it is hot, and must mean the same as before. */
class HotCallTest {
  private static final int HOT = 2 * BoundMethod.HOT_CALLS;

  @RegisterExtension final Rig rig = new Rig();

  interface Primitives {
    double mix(float single, double real, boolean isSingle);

    float single(float value);

    int sum(byte small, short medium, int whole, long large);

    long five(int a, int b, int c, int d, int e);

    boolean not(boolean value);

    short negate(short value);

    void check(int value) throws IOException;

    String describe(long value);

    default int twice(int value) {
      return sum((byte) 0, (short) 0, value, value);
    }
  }

  private static class Provider implements Primitives {
    @Override
    public double mix(float single, double real, boolean isSingle) {
      return isSingle ? single : real;
    }

    @Override
    public float single(float value) {
      return value;
    }

    @Override
    public int sum(byte small, short medium, int whole, long large) {
      return (int) (small + medium + whole + large);
    }

    @Override
    public long five(int a, int b, int c, int d, int e) {
      return (long) a + b + c + d + e;
    }

    @Override
    public boolean not(boolean value) {
      return !value;
    }

    @Override
    public short negate(short value) {
      return (short) -value;
    }

    @Override
    public void check(int value) throws IOException {
      if (value < 0) {
        throw new IOException("negative");
      }
      if (value == 0) {
        throw new IllegalStateException("zero");
      }
    }

    @Override
    public String describe(long value) {
      return "number " + value;
    }
  }

  interface Counter {
    long next(int step);
  }

  private Primitives bound() {
    rig.start(plugin -> plugin.name("p").publish(Primitives.class, new Provider()));
    return rig.host.bind("p", Primitives.class);
  }

  @Test
  void everyPrimitiveCrossesUnchangedBeforeAndAfter() {
    Primitives bound = bound();
    Primitives direct = new Provider();
    Random random = new Random(18);

    for (int i = 0; i < HOT; i++) {
      float single = (float) random.nextGaussian();
      double real = i % 7 == 0 ? -0.0 : random.nextGaussian();
      boolean flag = random.nextBoolean();
      int whole = random.nextInt();
      long large = random.nextLong();
      assertThat(bound.mix(single, real, flag)).isEqualTo((Double) direct.mix(single, real, flag));
      assertThat(bound.single(single)).isEqualTo(single);
      assertThat(bound.sum((byte) whole, (short) large, whole, large))
          .isEqualTo(direct.sum((byte) whole, (short) large, whole, large));
      assertThat(bound.five(1, 2, 3, 4, whole)).isEqualTo(10L + whole);
      assertThat(bound.not(flag)).isEqualTo(!flag);
      assertThat(bound.negate((short) whole)).isEqualTo(direct.negate((short) whole));
      assertThat(bound.describe(large)).isEqualTo("number " + large);
      assertThat(bound.twice(whole)).isEqualTo(2 * whole);
    }
    assertThat(bound).hasToString("Primitives bound to plugin p");
  }

  @Test
  void failuresKeepTheirTypeAndTheirChain() throws IOException {
    Primitives bound = bound();
    for (int i = 0; i < HOT; i++) {
      bound.check(1);
    }

    assertThatThrownBy(() -> bound.check(-1))
        .isInstanceOf(IOException.class)
        .hasMessage("negative")
        .satisfies(
            thrown -> assertThat(Arrays.toString(thrown.getStackTrace())).contains("callUnboxed"));
    assertThatThrownBy(() -> bound.check(0)).hasMessageContainingAll("zero", "p.check");
  }

  /** Spring's advice passes a checked exception on only if the bean's own method declares it. */
  @Test
  void theCallersClassDeclaresTheCheckedExceptions() throws NoSuchMethodException {
    assertThat(bound().getClass().getMethod("check", int.class).getExceptionTypes())
        .containsExactly(IOException.class);
  }

  @Test
  void anObserverGoesOnHearingEveryCall() {
    AtomicInteger heard = new AtomicInteger();
    HostObserver observer =
        new HostObserver() {
          @Override
          public void onCall(CallEvent call) {
            heard.incrementAndGet();
          }
        };
    rig.start(
        rig.builder(plugin -> plugin.name("p").publish(Primitives.class, new Provider()))
            .addObserver(observer));
    Primitives bound = rig.host.bind("p", Primitives.class);

    for (int i = 0; i < HOT; i++) {
      bound.not(true);
    }

    assertThat(heard).hasValue(HOT);
  }

  /** Makes the call that turns a method hot near the end of the stack, with ever more room. */
  public static final class NearEndOfStack {
    public interface Adder {
      double add(float real, int whole);
    }

    private final Adder adder;
    private int framesToReturn;

    private NearEndOfStack(Adder adder, int framesLeft) {
      this.adder = adder;
      this.framesToReturn = framesLeft;
    }

    public static void main(String[] arguments) {
      Adder provider = (real, whole) -> real + whole;
      for (int frames = 30; frames < 900; frames++) {
        try (Host host =
            Host.builder().plugin(p -> p.name("p").publish(Adder.class, provider)).start()) {
          Adder adder = host.bind("p", Adder.class);
          for (int i = 1; i < BoundMethod.HOT_CALLS; i++) {
            adder.add(1, 2);
          }
          new NearEndOfStack(adder, frames).descend(0);
        }
      }
    }

    private void descend(int depth) {
      try {
        if (depth < Integer.MAX_VALUE) {
          descend(depth + 1);
        }
        if (framesToReturn-- == 0) {
          adder.add(1, 2);
        }
      } catch (StackOverflowError e) {
        // It must leave no class spoilt, which a later call would report as a LinkageError.
      }
    }
  }

  @Test
  void becomingHotWithLittleStackSpoilsNoClass() {
    Child.Result result = Child.java(rig.root, List.of("-Xss256k"), NearEndOfStack.class).finish();

    assertThat(result.exitCode()).as("%s", result).isZero();
  }

  @Test
  void anInterfaceOfTheJdkIsBoundToo() {
    rig.start(plugin -> plugin.name("p").function("getAsInt", "-> INT", (c, a) -> Value.of(7)));

    assertThat(rig.host.bind("p", IntSupplier.class).getAsInt()).isEqualTo(7);
  }

  /** Odd editions have a plain function, for which the shortcut must box again. */
  private static JarBuilder counter(int edition) {
    return JarBuilder.plugin(
            "counter",
            edition % 2 == 0
                ? "plugin.publish(Counter.class, this::next);"
                : "plugin.function(\"next\", \"INT -> INT\", (c, a) -> Value.of(next((int)"
                    + " a.get(0).asLong())));",
            """
            interface Counter { long next(int step); }
            long count;
            long next(int step) {
              if (Thread.currentThread().getContextClassLoader() != getClass().getClassLoader()) throw new AssertionError();
              return count += step;
            }
            public void initialize(Context c) { count = c.inherited().map(Value::asLong).orElse(0L); }
            public Value handOver(Context c) { return Value.of(count); }
            """)
        .resource("edition", "" + edition);
  }

  @Test
  void upgradesLoseNoCallAndLeaveNoVersionBehind() {
    rig.drop("counter.jar", counter(0));
    Counter counter = rig.start().bind("counter", Counter.class);
    AtomicLong calls = new AtomicLong();
    AtomicBoolean isOver = new AtomicBoolean();
    CompletableFuture<Void> load =
        CompletableFuture.runAsync(
            () -> {
              while (!isOver.get()) {
                assertThat(counter.next(1)).isEqualTo(calls.incrementAndGet());
              }
            });

    try {
      for (int edition = 1; edition <= 6; edition++) {
        long before = calls.get();
        eventually(() -> calls.get() > before + HOT || load.isDone());
        rig.drop("counter.jar", counter(edition));
        assertThat(rig.host.rescan()).isNotEmpty();
      }
    } finally {
      isOver.set(true);
    }
    load.join();

    assertThat(rig.host.findLeaks()).isEmpty();
    rig.host.close();
    assertFailure(() -> counter.next(1), "counter.next", "closed");
  }

  @Test
  void aHotCallerIsCollectedWithItsPlugin() {
    rig.drop("counter.jar", counter(0));
    rig.drop(
        "user.jar",
        JarBuilder.plugin(
            "user",
            """
            var counter = plugin.bind("counter", Counter.class);
            plugin.function("count", "INT -> INT", (c, a) -> {
              long last = 0;
              for (int i = 0; i < a.get(0).asLong(); i++) last = counter.get().next(1);
              return Value.of(last);
            });
            """,
            "interface Counter { long next(int step); }"));
    assertThat(rig.start().call("user.count", Value.of(HOT)).asLong()).isEqualTo(HOT);

    rig.host.unload("user");

    assertThat(rig.host.findLeaks()).isEmpty();
  }
}
