package dev.mortise.host.process;

import dev.mortise.api.process.SchedulerControl;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A scheduler's own thread. It sleeps until the earliest time that it was asked to wake by, and
 * then runs one action under the scheduler's lock.
 */
final class SchedulerTimer {
  private static final long NEVER = SchedulerControl.NEVER;

  private final String name;
  private final SchedulerLock lock;
  private final Environment host;

  /** Takes the wall time, does what is due, and returns when to wake next. */
  private final LongUnaryOperator action;

  // Writers hold the scheduler's lock.
  private volatile @Nullable Thread thread;
  private volatile long wakesAt = NEVER;
  private volatile boolean closed;

  SchedulerTimer(String name, SchedulerLock lock, Environment host, LongUnaryOperator action) {
    this.name = name;
    this.lock = lock;
    this.host = host;
    this.action = action;
  }

  boolean isCurrentThread() {
    return Thread.currentThread().equals(thread);
  }

  /** Called under the scheduler's lock. */
  void wakeBy(long wallTime) {
    if (wallTime < wakesAt && !closed) {
      wakesAt = wallTime;
      if (thread == null) {
        Thread made = host.threads().create(name, this::serve);
        thread = made;
        made.start();
      } else {
        LockSupport.unpark(thread);
      }
    }
  }

  /** Called under the scheduler's lock. */
  void close() {
    closed = true;
    wakesAt = 0;
    LockSupport.unpark(thread);
  }

  private void serve() {
    ThreadState state = ThreadState.current(host.stacks());
    state.markAsTimer();
    while (true) {
      lock.lock(state);
      try {
        if (closed) {
          return;
        }
        wakesAt = 0;
        wakesAt = action.applyAsLong(host.wallTime());
      } finally {
        lock.unlock();
      }
      // A callback may have left the flag set, and parking would then spin.
      Thread.interrupted();
      // Read only now: letting go of the lock may have parked, and so used up a later wake-up.
      long next = wakesAt;
      long remaining = next - host.wallTime();
      if (next == NEVER) {
        LockSupport.park(this);
      } else if (remaining > 0) {
        LockSupport.parkNanos(this, remaining);
      } else {
        letOthersIn();
      }
    }
  }

  /** The lock is unfair, so a timer that is always due would keep everyone else out. */
  private void letOthersIn() {
    while (lock.hasQueuedThreads() && !lock.isLocked()) {
      LockSupport.parkNanos(this, 1);
    }
  }
}
