package dev.mortise.host.process;

import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;

/**
 * What all of one host's schedulers share.
 *
 * @param startedAt the {@link System#nanoTime} of the host's start
 * @param longTurn after how many nanoseconds a turn is reported
 */
record Environment(
    CallStacks stacks, HostThreads threads, Warnings warnings, long startedAt, long longTurn) {
  /** Returns the nanoseconds since the host started. */
  long wallTime() {
    return System.nanoTime() - startedAt;
  }
}
