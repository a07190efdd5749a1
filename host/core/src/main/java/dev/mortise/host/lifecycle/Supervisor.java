package dev.mortise.host.lifecycle;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Processes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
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
  private @Nullable SpareThreads spares;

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
    Supervisor watched = new Supervisor(threads, processes, limit, given);
    watched.spares = spares;
    return watched;
  }

  /** Starts threads for the next batches, until the result is closed. */
  SpareThreads startSpares(int count) {
    SpareThreads started = new SpareThreads(threads, count);
    spares = started;
    return started;
  }

  /** Runs a job for each item, going on after a fault. */
  <T> List<Fault> runAll(List<T> items, Job<T> job) {
    List<Fault> faults = new ArrayList<>();
    for (int from = 0; ; ) {
      Fault fault = runUntilFault(items.subList(from, items.size()), null, job);
      if (fault == null) {
        return faults;
      }
      faults.add(new Fault(from + fault.index(), fault.thrown()));
      from += fault.index() + 1;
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
    Thread spare = spares == null ? null : spares.run(batch);
    Thread worker = spare != null ? spare : threads.start("lifecycle", batch);
    long nanos = TimeUnit.NANOSECONDS.convert(limit);
    boolean wasInterrupted = false;
    try {
      while (spare != null ? !batch.hasEnded() : worker.isAlive()) {
        long wait =
            Math.min(nanos - batch.elapsed(), watcher == null ? Long.MAX_VALUE : WATCH_PERIOD);
        try {
          if (spare != null) {
            batch.awaitEnd(wait);
          } else {
            TimeUnit.NANOSECONDS.timedJoin(worker, wait);
          }
        } catch (InterruptedException e) {
          wasInterrupted = true;
        }
        if (watcher != null && !batch.hasEnded()) {
          watcher.accept(worker);
        }
        if (batch.abandonAfter(nanos)) {
          return new Fault(batch.index, abandon(worker));
        }
      }
      return batch.fault;
    } finally {
      if (wasInterrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private PluginException abandon(Thread worker) {
    StackTraceElement[] where = worker.getStackTrace();
    worker.interrupt();
    PluginException hung =
        new PluginException(
            "it did not return within the limit of " + limit.toMillis() + " ms (lifecycleMillis)");
    hung.setStackTrace(where);
    return hung;
  }

  private final class Batch<T> implements Runnable {
    private final List<T> items;
    private final @Nullable Admissions admissions;
    private final Job<T> job;
    private long began = System.nanoTime();
    private boolean over;
    private boolean hasEnded;
    volatile int index = -1;
    volatile @Nullable Fault fault;

    Batch(List<T> items, @Nullable Admissions admissions, Job<T> job) {
      this.items = List.copyOf(items);
      this.admissions = admissions;
      this.job = job;
    }

    @Override
    public void run() {
      try {
        LifecycleThread.mark();
        processes.stacks().current().beginCallback();
        processes.collectInto(admissions);
        while (advance()) {
          job.run(items.get(index));
          Thread.interrupted();
        }
      } catch (Throwable thrown) {
        // With a full heap the thread can fail before its first item.
        fault = new Fault(Math.max(index, 0), thrown);
      } finally {
        try {
          processes.stacks().forgetCurrent();
        } finally {
          // Nothing else ends the wait for a spare thread.
          finish();
        }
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
      hasEnded = true;
      began = System.nanoTime();
      notifyAll();
    }

    synchronized boolean hasEnded() {
      return hasEnded;
    }

    synchronized void awaitEnd(long nanos) throws InterruptedException {
      if (!hasEnded) {
        TimeUnit.NANOSECONDS.timedWait(this, nanos);
      }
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
