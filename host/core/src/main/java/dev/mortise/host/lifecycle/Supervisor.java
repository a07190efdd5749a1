package dev.mortise.host.lifecycle;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Processes;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs lifecycle callbacks on a thread that can be abandoned if one hangs. One thread serves a
 * whole batch, and takes with it whatever thread-local values the callbacks leave.
 */
final class Supervisor {
  /** The callback for the item at an index threw, or hung. */
  record Fault(int index, Throwable thrown) {}

  interface Job<T> {
    void run(T item) throws Exception;
  }

  private static final long WATCH_PERIOD = TimeUnit.MILLISECONDS.toNanos(10);

  private final HostThreads threads;
  private final Processes processes;
  private final Duration limit;
  private final @Nullable Consumer<Thread> watcher;

  Supervisor(HostThreads threads, Processes processes, Duration limit) {
    this(threads, processes, limit, null);
  }

  private Supervisor(
      HostThreads threads,
      Processes processes,
      Duration limit,
      @Nullable Consumer<Thread> watcher) {
    this.threads = threads;
    this.processes = processes;
    this.limit = limit;
    this.watcher = watcher;
  }

  /** Returns a supervisor that, while it waits, often shows a watcher the callbacks' thread. */
  Supervisor watchedBy(Consumer<Thread> given) {
    return new Supervisor(threads, processes, limit, given);
  }

  /** Runs a job for each item, going on after a fault. */
  <T> void runAll(List<T> items, Job<T> job, BiConsumer<T, Throwable> onFault) {
    List<T> left = items;
    for (Fault fault;
        (fault = runUntilFault(left, null, job)) != null;
        left = left.subList(fault.index() + 1, left.size())) {
      onFault.accept(left.get(fault.index()), fault.thrown());
    }
  }

  /**
   * Runs a job for each item, up to the first fault. Processes that it starts collect in {@code
   * admissions}.
   */
  <T> @Nullable Fault runUntilFault(List<T> items, @Nullable Admissions admissions, Job<T> job) {
    if (items.isEmpty()) {
      return null;
    }
    Batch<T> batch = new Batch<>(items, admissions, job);
    Thread worker = threads.start("lifecycle", batch);
    long nanos = TimeUnit.NANOSECONDS.convert(limit);
    while (worker.isAlive()) {
      long wait =
          Math.min(nanos - batch.elapsed(), watcher == null ? Long.MAX_VALUE : WATCH_PERIOD);
      Uninterruptibles.joinUninterruptibly(worker, wait, TimeUnit.NANOSECONDS);
      if (watcher != null) {
        watcher.accept(worker);
      }
      if (batch.abandonAfter(nanos)) {
        StackTraceElement[] where = worker.getStackTrace();
        worker.interrupt();
        PluginException hung =
            new PluginException(
                "it did not return within the limit of "
                    + limit.toMillis()
                    + " ms (lifecycleMillis)");
        hung.setStackTrace(where);
        return new Fault(batch.index, hung);
      }
    }
    return batch.fault;
  }

  private final class Batch<T> implements Runnable {
    private final List<T> items;
    private final @Nullable Admissions admissions;
    private final Job<T> job;
    private long began = System.nanoTime();
    private boolean over;
    volatile int index = -1;
    volatile @Nullable Fault fault;

    Batch(List<T> items, @Nullable Admissions admissions, Job<T> job) {
      this.items = List.copyOf(items);
      this.admissions = admissions;
      this.job = job;
    }

    @Override
    public void run() {
      LifecycleThread.mark();
      processes.stacks().current().beginCallback();
      processes.collectInto(admissions);
      try {
        while (advance()) {
          job.run(items.get(index));
          Thread.interrupted();
        }
      } catch (Throwable thrown) {
        fault = new Fault(index, thrown);
      } finally {
        finish();
        processes.stacks().forgetCurrent();
      }
    }

    private synchronized boolean advance() {
      began = System.nanoTime();
      over |= index + 1 == items.size();
      if (!over) {
        index = index + 1;
      }
      return !over;
    }

    private synchronized void finish() {
      over = true;
      began = System.nanoTime();
    }

    synchronized long elapsed() {
      return System.nanoTime() - began;
    }

    synchronized boolean abandonAfter(long nanos) {
      boolean late = !over && index >= 0 && elapsed() >= nanos;
      over |= late;
      return late;
    }
  }
}
