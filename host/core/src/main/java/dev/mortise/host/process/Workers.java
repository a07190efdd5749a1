package dev.mortise.host.process;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.host.call.CallStacks;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads on which a scheduler's stepped kernels run. They start when first needed. */
final class Workers implements ThreadState.Pool {
  /** How many workers may wait for an upgrade before further ones keep their turn. */
  private static final int MAX_REPLACED = 256;

  private final CallStacks stacks;
  private final int count;
  private final ThreadPoolExecutor executor;

  /** Workers that are blocked in a step, and for which another thread has been added. */
  @GuardedBy("this")
  private final Set<ThreadState> replaced = new HashSet<>();

  private volatile boolean hasReplaced;

  Workers(String scheduler, Environment host, int count) {
    this.stacks = host.stacks();
    this.count = count;
    String name = scheduler + "-worker";
    executor =
        new ThreadPoolExecutor(
            count,
            count,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            work -> host.threads().create(name, work),
            new ThreadPoolExecutor.DiscardPolicy());
  }

  @Override
  public void execute(ThreadState.Task task, ThreadState caller) {
    if (caller.canTakeNext(this) && !hasBacklog()) {
      caller.setNext(task);
    } else {
      executor.execute(() -> work(task));
    }
  }

  boolean hasBacklog() {
    return !executor.getQueue().isEmpty();
  }

  synchronized boolean canReplaceMore() {
    return replaced.size() < MAX_REPLACED;
  }

  /**
   * Adds a thread until a worker, which has lost its turn in the middle of a step, ends that step.
   */
  synchronized void replace(ThreadState worker) {
    if (replaced.add(worker)) {
      hasReplaced = true;
      executor.setMaximumPoolSize(count + replaced.size());
      executor.setCorePoolSize(count + replaced.size());
    }
  }

  /** Returns whether the worker had been replaced. */
  private synchronized boolean restore(ThreadState worker) {
    if (!replaced.remove(worker)) {
      return false;
    }
    hasReplaced = !replaced.isEmpty();
    executor.setCorePoolSize(count + replaced.size());
    executor.setMaximumPoolSize(count + replaced.size());
    return true;
  }

  private void work(ThreadState.Task first) {
    ThreadState thread = ThreadState.current(stacks);
    thread.setPool(this);
    try {
      for (ThreadState.Task task = first; task != null; ) {
        // An interrupt was meant for the process before.
        Thread.interrupted();
        task.runOn(thread);
        task = thread.takeNext();
        if (hasReplaced && restore(thread) && task != null) {
          execute(task, thread);
          return;
        }
      }
    } finally {
      thread.setFree(false);
      thread.leaveKernel();
    }
  }

  void close() {
    executor.shutdownNow();
  }
}
