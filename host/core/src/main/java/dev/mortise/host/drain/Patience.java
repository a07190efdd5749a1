package dev.mortise.host.drain;

import java.util.concurrent.TimeUnit;

/**
 * How long blocked work must stall before a drain guesses who might help it. Each wrong guess makes
 * the drain four times as patient, so that plain load runs out. All times are nanoseconds.
 */
final class Patience {
  private static final long FIRST = TimeUnit.MILLISECONDS.toNanos(5);

  private final long limit;
  private long forHelpers = FIRST;
  private long forOthers = 10 * FIRST;

  /** Takes how long a piece of work may take. */
  Patience(long limit) {
    this.limit = limit;
  }

  /** Returns whether no likely helper has turned out to be load. */
  boolean trustsHelpers() {
    return forHelpers == FIRST;
  }

  long forHelpers() {
    return Math.min(forHelpers, limit / 4);
  }

  long forOthers() {
    return Math.min(Math.max(forOthers, 4 * forHelpers), limit / 2);
  }

  /** Returns when work that seems to compute or sleep is taken to be blocked all the same. */
  long forHiddenWaits() {
    return Math.max(forOthers(), limit / 8);
  }

  /** Returns when everybody who waits is first let in. */
  long forEverybody() {
    return Math.max(forOthers(), Math.min(4 * forOthers(), limit / 4));
  }

  void helperWasLoad() {
    forHelpers = Math.min(4 * forHelpers, limit);
  }

  void othersWereLetIn() {
    forOthers = Math.min(4 * forOthers, limit);
  }
}
