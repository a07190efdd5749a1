package dev.mortise.host.process;

import com.google.common.math.LongMath;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.value.PluginException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A scheduler's own thread. It serves the policy's timer, timeouts on the wall clock and the alarms
 * of {@link TurnTracker}, and sleeps without limit when there are none. Guarded by the lane's lock.
 */
final class SchedulerTimer {
  private static final long NEVER = SchedulerControl.NEVER;
  private static final long LEAST_RETRY = TimeUnit.MILLISECONDS.toNanos(1);

  private final SchedulerRuntime lane;
  private @Nullable Thread thread;
  private volatile long wakesAt = NEVER;
  private long runsOutAt = NEVER;
  private long delay;

  SchedulerTimer(SchedulerRuntime lane) {
    this.lane = lane;
  }

  void set(long nanos) {
    delay = nanos;
    runsOutAt = LongMath.saturatedAdd(lane.processes.wallTime(), nanos);
    wakeBy(runsOutAt);
  }

  void cancel() {
    runsOutAt = NEVER;
  }

  boolean isCurrentThread() {
    return Thread.currentThread().equals(thread);
  }

  void wakeBy(long wallTime) {
    if (wallTime < wakesAt && !lane.isClosed()) {
      wakesAt = wallTime;
      if (thread == null) {
        thread = lane.processes.threads.start(lane.name, this::serve);
      } else {
        LockSupport.unpark(thread);
      }
    }
  }

  void close() {
    wakesAt = 0;
    LockSupport.unpark(thread);
  }

  private void serve() {
    ThreadState seat = lane.processes.seat();
    while (true) {
      lane.lock(seat);
      try {
        if (lane.isClosed()) {
          return;
        }
        fireDue();
      } finally {
        lane.unlock();
      }
      // A callback may have left the flag set, and parking would then spin.
      Thread.interrupted();
      // Read only now: letting go of the lane may have parked, and so used up a later wake-up.
      long next = wakesAt;
      long remaining = next - lane.processes.wallTime();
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
    ReentrantLock lock = lane.bareLock();
    while (lock.hasQueuedThreads() && !lock.isLocked()) {
      LockSupport.parkNanos(this, 1);
    }
  }

  private void fireDue() {
    long now = lane.processes.wallTime();
    wakesAt = 0;
    lane.turns.onAlarm(now);
    if (!lane.hasOwnClock()) {
      lane.deadlines.wakeDue(now);
    }
    if (runsOutAt <= now) {
      fireTimer(now);
    }
    wakesAt =
        Math.min(
            Math.min(runsOutAt, lane.turns.nextAlarm()),
            lane.hasOwnClock() ? NEVER : lane.deadlines.earliest());
  }

  private void fireTimer(long now) {
    if (lane.turns.isUnwinding()) {
      runsOutAt = now + LEAST_RETRY;
      return;
    }
    runsOutAt = NEVER;
    long last = delay;
    try {
      lane.call(
          () -> {
            lane.policy().onTimer();
            return true;
          });
    } catch (PluginException e) {
      lane.warn("timer", e);
      set(Math.max(last, LEAST_RETRY));
    }
  }
}
