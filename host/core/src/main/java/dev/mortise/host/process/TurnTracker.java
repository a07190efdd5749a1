package dev.mortise.host.process;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The turns that are under way on one scheduler. Not thread-safe: the scheduler's lock guards it.
 *
 * <p>A terminated blocking kernel still has {@code finally} blocks to run. The host takes a turn
 * for that, and on a scheduler that runs one process at a time it keeps other turns back meanwhile.
 */
final class TurnTracker {
  private final SchedulerRuntime runtime;
  private final TurnWatchdog watchdog;
  private final Deque<Schedulable> toUnwind = new ArrayDeque<>();
  private final Deque<Schedulable> keptBack = new ArrayDeque<>();
  private @Nullable Schedulable unwinding;
  private int running;
  private int ready;

  /** Live processes that have lost their turn, and whose code may still be running. */
  private int strays;

  TurnTracker(SchedulerRuntime runtime, Environment host) {
    this.runtime = runtime;
    this.watchdog = new TurnWatchdog(runtime, host);
  }

  TurnWatchdog watchdog() {
    return watchdog;
  }

  boolean isIdle() {
    return running == 0 && keptBack.isEmpty();
  }

  boolean isUnwinding() {
    return unwinding != null;
  }

  boolean hasStrays() {
    return strays > 0;
  }

  void countStrays(int change) {
    strays += change;
  }

  void countReady(int change) {
    ready += change;
  }

  /** Starts a turn that the policy has given. */
  void start(Schedulable process) {
    if (unwinding != null || !toUnwind.isEmpty()) {
      keptBack.add(process);
    } else {
      carryOver();
      if (process.scheduling().isEnding()) {
        watchdog.terminated(process);
      }
      process.resume(runtime.lock.holder());
    }
  }

  /** Hears that the holder of a turn is terminated. One that is kept back cannot notice yet. */
  void terminated(Schedulable process) {
    if (!keptBack.contains(process)) {
      watchdog.terminated(process);
    }
  }

  /** Counts a turn that is already under way. */
  void carryOver() {
    running++;
    watchdog.turnBegan();
  }

  void finish(Schedulable process) {
    running--;
    watchdog.turnEnded(process);
    if (unwinding == process) {
      unwinding = null;
      runtime.requestDispatch();
    }
  }

  /** Has a terminated process unwound: when it may have the scheduler to itself, or else now. */
  void unwind(Schedulable process, boolean now) {
    if (runtime.isSerial() && !now) {
      toUnwind.add(process);
    } else {
      takeTurnFor(process);
    }
  }

  void advance() {
    if (unwinding != null) {
      return;
    }
    if (toUnwind.isEmpty()) {
      while (!keptBack.isEmpty()) {
        start(keptBack.remove());
      }
      return;
    }
    if (running == 0) {
      unwinding = toUnwind.remove();
      takeTurnFor(unwinding);
    }
  }

  /**
   * Gives up one-at-a-time for the terminated, when a plugin or the host cannot wait for them any
   * longer.
   */
  void forceUnwinding() {
    unwinding = null;
    while (!toUnwind.isEmpty()) {
      takeTurnFor(toUnwind.remove());
    }
    runtime.requestDispatch();
  }

  private void takeTurnFor(Schedulable process) {
    carryOver();
    process.scheduling().takeTurnToUnwind();
    watchdog.terminated(process);
    runtime.lock.holder().defer(process::windUp);
  }

  long nextAlarm() {
    return watchdog.nextAlarm();
  }

  void onAlarm(long now) {
    watchdog.onAlarm(now, running > 0, ready + keptBack.size());
  }
}
