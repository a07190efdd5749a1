package dev.mortise.bench;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.bench.plugins.Models;
import dev.mortise.host.Host;
import java.io.IOException;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Delayed updates under {@code ssm.simulated}, beside a bare priority queue. Both include making
 * their routines.
 */
@State(Scope.Benchmark)
@OperationsPerInvocation(Updates.COUNT)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up first.
public class Updates {
  static final int COUNT = 2_000_000;

  /** How many routines there are. */
  @State(Scope.Benchmark)
  public static class Size {
    @Param({"1000", "30000"})
    int routines;
  }

  private Host host;

  @Setup
  public void start() throws IOException {
    host = Jars.host(Models.class);
  }

  @TearDown
  public void stop() {
    host.close();
  }

  @Benchmark
  public Parameter hold(Size size) {
    return host.submitOn("ssm.simulated", "models.hold", Value.of(size.routines), Value.of(COUNT))
        .join();
  }

  @Benchmark
  public Parameter move() {
    return host.submitOn("ssm.simulated", "models.move", Value.of(30_000), Value.of(COUNT)).join();
  }

  @Benchmark
  public long priorityQueue(Size size) {
    Loop loop = new Loop();
    for (int i = 0; i < size.routines; i++) {
      new Callback(loop).run();
    }
    for (Callback next = loop.queue.poll(); next != null; next = loop.queue.poll()) {
      loop.now = next.time;
      next.run();
    }
    return loop.now;
  }

  private static final class Loop {
    final PriorityQueue<Callback> queue = new PriorityQueue<>();
    final SplittableRandom random = new SplittableRandom(1);
    long now;
    long left = COUNT;
  }

  private static final class Callback implements Runnable, Comparable<Callback> {
    private final Loop loop;
    long time;

    Callback(Loop loop) {
      this.loop = loop;
    }

    @Override
    public void run() {
      if (loop.left-- > 0) {
        time = loop.now + Models.delay(loop.random);
        loop.queue.add(this);
      }
    }

    @Override
    public int compareTo(Callback other) {
      return Long.compare(time, other.time);
    }
  }
}
