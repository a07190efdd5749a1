package dev.mortise.host.process;

import dev.mortise.host.call.Spin;
import java.util.concurrent.locks.LockSupport;

/** Tells one thread that it has the turn. A platform thread may {@link Spin} for it first. */
final class ThreadHandoff {
  /**
   * Nothing preempts a virtual thread, so one that is this long busy lets others have its carrier.
   */
  private static final long BUSY_NANOS = 10_000_000;

  private static final long MIN_REST_NANOS = 100_000;
  private static final long MAX_REST_NANOS = 1_000_000_000;

  private final Thread waiter = Thread.currentThread();
  private final boolean isVirtual;
  private final Spin spin = new Spin();
  private volatile boolean passed;
  private volatile boolean isParking;

  /** Whether the thread has passed a safe point since it last parked, and when it first did. */
  private boolean isBusy;

  private long busySince;
  private long restNanos = MIN_REST_NANOS;

  /** Called on the thread that will wait. All but the volatile fields are that thread's alone. */
  ThreadHandoff(boolean isVirtual) {
    this.isVirtual = isVirtual;
  }

  void pass() {
    passed = true;
    if (isParking && !waiter.equals(Thread.currentThread())) {
      LockSupport.unpark(waiter);
    }
  }

  /** Waits through interrupts, which it leaves set. */
  void await(Object blocker) {
    if (passed || spin()) {
      keep();
    } else {
      park(blocker);
      isBusy = false;
    }
    passed = false;
  }

  /** Called at a safe point from which the thread goes straight on. */
  void keep() {
    if (!isVirtual) {
      return;
    }
    long now = System.nanoTime();
    if (!isBusy) {
      isBusy = true;
      busySince = now;
    } else if (now - busySince > BUSY_NANOS) {
      isBusy = false;
      rest(now);
    }
  }

  /**
   * A carrier stays with one queue of threads until that is empty, so yielding would starve the
   * other queues. So would resting too briefly: a thread that had to queue rests longer next time.
   */
  private void rest(long start) {
    LockSupport.parkNanos(restNanos);
    long away = System.nanoTime() - start;
    long next = away - restNanos > BUSY_NANOS / 2 ? away + away / 2 : restNanos - restNanos / 4;
    restNanos = Math.max(MIN_REST_NANOS, Math.min(MAX_REST_NANOS, next));
  }

  private boolean spin() {
    // A virtual thread parks cheaply, and would hold its carrier while it spun.
    if (isVirtual || !spin.begin()) {
      return false;
    }
    while (!passed) {
      if (!spin.again()) {
        return false;
      }
    }
    spin.succeeded();
    return true;
  }

  /** This sets its flag before it reads the passer's, so one of the two sees the other. */
  private void park(Object blocker) {
    boolean interrupted = false;
    isParking = true;
    while (!passed) {
      LockSupport.park(blocker);
      interrupted |= Thread.interrupted();
    }
    isParking = false;
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
