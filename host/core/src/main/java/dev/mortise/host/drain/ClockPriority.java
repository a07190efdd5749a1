package dev.mortise.host.drain;

import java.util.concurrent.TimeUnit;

/**
 * Says when a drain stops guessing at helpers, so that a simulated clock can move. Such a clock
 * stands while anything is ready or offloaded, which under load is always, and it is held back from
 * timeouts that a helper might prevent. So work that waits for it needs times when nobody doubtful
 * is let in.
 *
 * <p>Helpers come first, for one period. Then the clock does, until no work has ended for a period;
 * and so on. The upgrade's thread updates this, and schedulers read it.
 */
final class ClockPriority {
  private static final long LEAST_PERIOD = TimeUnit.MILLISECONDS.toNanos(200);

  private final long period;
  private long since = System.nanoTime();
  private volatile boolean isOn;

  /** Takes how many nanoseconds a piece of work may take. */
  ClockPriority(long limit) {
    period = Math.min(Math.max(limit / 8, LEAST_PERIOD), 5 * limit / 8);
  }

  boolean isOn() {
    return isOn;
  }

  /**
   * Changes sides if it is time.
   *
   * @param mayNeedClock whether blocked work is on a scheduler whose clock jumps
   * @param stall for how many nanoseconds no work has ended
   */
  void update(boolean mayNeedClock, long stall) {
    long now = System.nanoTime();
    boolean isDue = now - since > period;
    if (isOn ? isDue && stall > period : isDue && mayNeedClock) {
      isOn = !isOn;
      since = now;
    }
  }
}
