package dev.mortise.host.process;

import dev.mortise.api.process.SchedulerControl;
import java.util.function.LongSupplier;

/**
 * A move of a clock that its policy has been allowed, and has not yet made. An upgrade waits for
 * it; otherwise the clock could move after the upgrade had stopped it. Waiting for the scheduler's
 * lock instead would mean waiting for whatever plugin code runs after the jump.
 *
 * <p>Writers hold the scheduler's lock. They write here and then read the upgrade's answer, and an
 * upgrade changes its answer and then reads here. So one of the two always sees the other.
 */
final class ClockJump {
  private static final long NONE = SchedulerControl.NEVER;

  private volatile long from = NONE;

  /** Call this before asking whether the clock may move. */
  void announce(long now) {
    from = now;
  }

  /** Call this if the answer is no, and when the callback that asked ends. */
  void withdraw() {
    if (from != NONE) {
      from = NONE;
    }
  }

  /** Returns whether a jump has been announced, and the clock has not moved since. */
  boolean isPending(LongSupplier clock) {
    long announced = from;
    return announced != NONE && announced == clock.getAsLong();
  }
}
