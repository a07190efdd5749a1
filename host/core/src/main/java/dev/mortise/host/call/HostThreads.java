package dev.mortise.host.call;

import static java.util.Objects.requireNonNull;

import java.security.PrivilegedAction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Makes one host's threads, and knows which are left. They are often made on behalf of a plugin,
 * and must inherit nothing that would pin it.
 */
public final class HostThreads {
  private static final boolean HAS_VIRTUAL = Runtime.version().feature() >= 21;

  /**
   * How many blocking kernels get a platform thread where Java has virtual ones. Nothing preempts a
   * virtual thread, and before Java 24 one that waits inside {@code synchronized} keeps its
   * carrier, so a few of them can stop all the others.
   */
  private static final int PLATFORM_KERNELS = 512;

  private final AtomicInteger platformKernels = new AtomicInteger();

  /** Weak, since a thread that has ended still holds its context class loader. */
  private final Set<Thread> threads =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  /** Looks for virtual threads when the first one is needed. */
  private static final class Virtual {
    static final ThreadFactory FACTORY = find();

    private static ThreadFactory find() {
      try {
        Class<?> type = Class.forName("java.lang.Thread$Builder");
        Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
        type.getMethod("inheritInheritableThreadLocals", boolean.class).invoke(builder, false);
        return (ThreadFactory) type.getMethod("factory").invoke(builder);
      } catch (ReflectiveOperationException e) {
        throw new LinkageError("this Java has no virtual threads", e);
      }
    }
  }

  /** Makes a daemon platform thread. */
  @SuppressWarnings(
      "removal") // Before Java 24, a thread keeps the protection domains of its maker's callers.
  public Thread create(String name, Runnable work) {
    PrivilegedAction<Thread> make =
        new PrivilegedAction<>() {
          @Override
          public Thread run() {
            return new Thread(null, work, "mortise-" + name, 0, false);
          }
        };
    Thread thread =
        Runtime.version().feature() < 24
            ? java.security.AccessController.doPrivileged(make)
            : make.run();
    thread.setDaemon(true);
    return adopt(thread);
  }

  public Thread start(String name, Runnable work) {
    Thread thread = create(name, work);
    thread.start();
    return thread;
  }

  /** Returns whether the next blocking kernel should run on a virtual thread. */
  public boolean prefersVirtual() {
    return HAS_VIRTUAL && platformKernels.get() >= PLATFORM_KERNELS;
  }

  /** Makes the thread of a blocking kernel. */
  public Thread createForKernel(String name, boolean virtual, Runnable work) {
    if (!virtual) {
      platformKernels.incrementAndGet();
      return create(
          name,
          () -> {
            try {
              work.run();
            } finally {
              platformKernels.decrementAndGet();
            }
          });
    }
    Thread thread = Virtual.FACTORY.newThread(work);
    thread.setName("mortise-" + name);
    return adopt(thread);
  }

  private Thread adopt(Thread thread) {
    thread.setContextClassLoader(HostThreads.class.getClassLoader());

    threads.add(thread);
    return thread;
  }

  /** Waits for a task that runs no plugin code, and raises its failure. */
  public static void finish(Future<?> task) {
    // Waits by hand: every start runs this, and Guava takes time to load.
    boolean wasInterrupted = false;
    try {
      while (true) {
        try {
          task.get();
          return;
        } catch (InterruptedException e) {
          wasInterrupted = true;
        } catch (ExecutionException e) {
          throw Failures.of(requireNonNull(e.getCause()));
        }
      }
    } finally {
      if (wasInterrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  public boolean contains(Thread thread) {
    return threads.contains(thread);
  }

  /** Waits for the threads to end, and returns the names of those that did not. */
  public List<String> join(Duration limit) {
    long end = System.nanoTime() + limit.toNanos();
    List<String> left = new ArrayList<>();
    for (Thread thread : threads.toArray(new Thread[0])) {
      if (!thread.equals(Thread.currentThread())) {
        try {
          TimeUnit.NANOSECONDS.timedJoin(thread, end - System.nanoTime());
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
          break;
        }
        if (thread.isAlive()) {
          left.add(thread.getName());
        }
      }
    }
    return left;
  }
}
