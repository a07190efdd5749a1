package dev.mortise.bench;

import dev.mortise.api.value.Value;
import dev.mortise.bench.plugins.Models;
import dev.mortise.host.Host;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** How late periodic code runs, in nanoseconds, sorted. */
final class Lateness {
  private static final long PERIOD = TimeUnit.MILLISECONDS.toNanos(2);

  private Lateness() {}

  static long[] ofRealtime(int ticks) throws IOException {
    try (Host host = Jars.host(Models.class)) {
      return host.submit("models.tick", Value.of(ticks), Value.of(PERIOD)).join().asList().stream()
          .mapToLong(Value::asLong)
          .sorted()
          .toArray();
    }
  }

  static long[] ofExecutor(int ticks) throws InterruptedException {
    ScheduledThreadPoolExecutor executor = new ScheduledThreadPoolExecutor(1);
    executor.prestartCoreThread();
    long[] lateness = new long[ticks];
    CountDownLatch left = new CountDownLatch(ticks);
    AtomicLong origin = new AtomicLong();
    Runnable tick =
        () -> {
          int index = ticks - (int) left.getCount();
          if (index < ticks) {
            lateness[index] = System.nanoTime() - origin.get() - (index + 1) * PERIOD;
            left.countDown();
          }
        };
    origin.set(System.nanoTime());
    Future<?> unused = executor.scheduleAtFixedRate(tick, PERIOD, PERIOD, TimeUnit.NANOSECONDS);
    left.await();
    executor.shutdownNow();
    Arrays.sort(lateness);
    return lateness;
  }
}
