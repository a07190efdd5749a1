package dev.mortise.host.process;

import dev.mortise.host.call.HostThreads;
import java.util.concurrent.locks.LockSupport;

/**
 * Tells one thread that it has the turn. Where turns come back quickly, watching for that is
 * several times cheaper than parking. Each watch that is in vain doubles the number of waits that
 * park at once, so slow turns and busy cores pay next to nothing.
 */
final class Baton {
  /** Somewhat longer than a parked thread takes to wake, or two that alternate would never meet. */
  private static final long WATCH_NANOS = 25_000;

  private static final int MAX_PAUSE = 1024;

  /** A virtual thread parks cheaply, and would hold its carrier while it watched. */
  private static final boolean WATCHES =
      Runtime.getRuntime().availableProcessors() > 1 && !HostThreads.HAS_VIRTUAL;

  private volatile boolean passed;
  private volatile boolean isParking;

  /** How many waits followed the last vain watch, and how many of them are left. */
  private int pause = 8;

  private int pauseLeft = 8;

  void passTo(Thread waiter) {
    passed = true;
    if (isParking && !waiter.equals(Thread.currentThread())) {
      LockSupport.unpark(waiter);
    }
  }

  /** Waits through interrupts, which it leaves set. */
  void await(Object blocker) {
    if (!passed && !watch()) {
      park(blocker);
    }
    passed = false;
  }

  private boolean watch() {
    if (!WATCHES || --pauseLeft >= 0) {
      return false;
    }
    long start = System.nanoTime();
    while (!passed) {
      if (System.nanoTime() - start > WATCH_NANOS) {
        pause = Math.min(MAX_PAUSE, 2 * pause + 1);
        pauseLeft = pause;
        return false;
      }
      Thread.onSpinWait();
    }
    pause /= 2;
    pauseLeft = 0;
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
