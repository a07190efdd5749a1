package dev.mortise.host.lifecycle;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.host.call.HostThreads;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * Threads for lifecycle callbacks that start before an upgrade closes its gate, so that no call
 * waits while a thread starts or ends. Each still serves one batch only.
 */
final class SpareThreads implements AutoCloseable {
  private record Spare(Thread thread, CompletableFuture<Runnable> work) {}

  private final Deque<Spare> idle = new ArrayDeque<>();

  SpareThreads(HostThreads threads, int count) {
    CountDownLatch started = new CountDownLatch(count);
    try {
      for (int i = 0; i < count; i++) {
        CompletableFuture<Runnable> work = new CompletableFuture<>();
        Runnable serve =
            () -> {
              started.countDown();
              work.join().run();
            };
        idle.add(new Spare(threads.start("lifecycle", serve), work));
      }
    } catch (OutOfMemoryError e) {
      close();
      throw e;
    }
    Uninterruptibles.awaitUninterruptibly(started);
  }

  /** Gives a batch to a thread, and returns that; null if none is left. */
  @Nullable Thread run(Runnable batch) {
    Spare spare = idle.poll();
    if (spare == null) {
      return null;
    }
    spare.work().complete(batch);
    return spare.thread();
  }

  /** Ends the threads that were not needed. */
  @Override
  public void close() {
    while (!idle.isEmpty()) {
      idle.remove().work().complete(() -> {});
    }
  }
}
