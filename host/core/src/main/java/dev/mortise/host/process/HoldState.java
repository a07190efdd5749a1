package dev.mortise.host.process;

import dev.mortise.host.call.ProcessWork;
import dev.mortise.host.wait.Blocker;
import org.jspecify.annotations.Nullable;

/**
 * How one process stands towards an upgrade that wants it to stand still. Not thread-safe: its
 * scheduler's lock guards it.
 */
final class HoldState {
  /** Where the process may be stopped. Each level adds to the one before. */
  enum Level {
    /** At a safe point where it has no work in flight. */
    AT_REST,
    /** At any safe point outside a call, and at any wait for an event. */
    OVERDUE,
    /** Wherever it waits. */
    FORCED
  }

  private Level level = Level.AT_REST;

  /** Whether it may have one more turn, because work in flight may need it. */
  private boolean mayPass;

  /** Whether it has passed a safe point inside a call, and so stops before its next call. */
  private boolean stopsBeforeCall;

  void raise(Level next) {
    level = next;
  }

  void setMayPass(boolean may) {
    mayPass = may;
  }

  boolean stopsBeforeCall() {
    return stopsBeforeCall;
  }

  /** Returns whether a hard wait must turn soft, because the process stands still there. */
  boolean stopsHardWait(Blocker<?> wait, ProcessWork work, boolean isInCall) {
    return (wait.kind().isRest() || level == Level.FORCED) && stops(work, wait, isInCall);
  }

  /** Returns whether a process that is at a safe point, or in a wait, must stand still there. */
  boolean stops(ProcessWork work, @Nullable Blocker<?> wait, boolean isInCall) {
    Blocker.Kind kind = wait == null ? null : wait.kind();
    stopsBeforeCall = isInCall;
    if (mayPass || work.isGuarded()) {
      return false;
    }
    return switch (level) {
      // A wait for an earlier upgrade is no safe point of the process's own choosing.
      case AT_REST -> !isInCall && !work.isRestless() && kind != Blocker.Kind.UPGRADE;
      case OVERDUE -> !isInCall || kind == Blocker.Kind.EVENT;
      case FORCED -> true;
    };
  }
}
