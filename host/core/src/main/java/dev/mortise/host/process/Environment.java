package dev.mortise.host.process;

import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import java.util.concurrent.Executor;

/**
 * What all of one host's schedulers share.
 *
 * @param warningQueue runs actions that warn, in order, on a thread that no scheduler needs
 * @param startedAt the {@link System#nanoTime} of the host's start
 * @param longTurn after how many nanoseconds a turn is reported
 */
record Environment(
    CallStacks stacks,
    HostThreads threads,
    Warnings warnings,
    Executor warningQueue,
    long startedAt,
    long longTurn,
    boolean isObserved) {
  /** Runs an action that warns where the application's handler can block and stop no scheduler. */
  void warnSafely(Runnable warn) {
    ThreadState thread = ThreadState.current(stacks);
    if (thread.isNeededByScheduler()) {
      warningQueue.execute(warn);
    } else {
      thread.callOut(warn);
    }
  }

  /** Returns the nanoseconds since the host started. */
  long wallTime() {
    return System.nanoTime() - startedAt;
  }
}
