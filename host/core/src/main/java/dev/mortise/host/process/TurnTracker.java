package dev.mortise.host.process;

import com.google.common.math.LongMath;
import dev.mortise.api.process.SchedulerControl;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The turns that are under way in one lane. Guarded by the lane's lock.
 *
 * <p>A terminated blocking kernel still has {@code finally} blocks to run. The host takes a turn
 * for that, and in a lane that runs one process at a time it keeps other turns back meanwhile.
 */
final class TurnTracker {

  private static final long NEVER = SchedulerControl.NEVER;

  private final SchedulerRuntime lane;
  private final Deque<HostProcess> toUnwind = new ArrayDeque<>();
  private final Deque<HostProcess> keptBack = new ArrayDeque<>();
  private @Nullable HostProcess unwinding;

  private int running;
  private int ready;

  private @Nullable HostProcess latest;
  private long started;
  private long startedAtLastLook;
  private long nextLook = NEVER;

  TurnTracker(SchedulerRuntime lane) {
    this.lane = lane;
  }

  boolean isIdle() {
    return running == 0 && keptBack.isEmpty();
  }

  boolean isUnwinding() {
    return unwinding != null;
  }

  void countReady(int change) {
    ready += change;
  }

  /** Starts a turn that the policy has given. */
  void start(HostProcess process) {
    if (unwinding != null || !toUnwind.isEmpty()) {
      keptBack.add(process);
    } else {
      carryOver(process);
      process.kernels.resume(lane.holder());
    }
  }

  /** Counts a turn that is already under way. */
  void carryOver(HostProcess process) {
    running++;
    started++;
    latest = process;
    if (nextLook == NEVER && lane.scheduler != null) {
      lookAgain(lane.processes.wallTime());
    }
  }

  void finish(HostProcess process) {
    running--;
    if (latest == process) {
      latest = null;
    }
    if (unwinding == process) {
      unwinding = null;
      lane.requestDispatch();
    }
  }

  void unwind(HostProcess process) {
    if (lane.isSerial()) {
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
    lane.requestDispatch();
  }

  private void takeTurnFor(HostProcess process) {
    carryOver(process);
    process.turn.takeForUnwinding();
    lane.defer(process.kernels::windUp);
  }

  long nextAlarm() {
    return nextLook;
  }

  void onAlarm(long now) {

    if (nextLook <= now) {
      nextLook = NEVER;
      if (latest != null && !(started == startedAtLastLook && reportLongTurn(latest))) {
        lookAgain(now);
      }
    }
  }

  private void lookAgain(long now) {
    startedAtLastLook = started;
    nextLook = LongMath.saturatedAdd(now, lane.processes.longTurn);
    lane.timer.wakeBy(nextLook);
  }

  private boolean reportLongTurn(HostProcess process) {
    Optional<String> wait = process.waitingFor();
    int others = ready + keptBack.size();
    if (others == 0 && !lane.hasOwnClock() && !(wait.isPresent() && lane.isSerial())) {
      return false;
    }
    String message =
        process
            + " has held its turn on "
            + lane.name
            + " for over "
            + TimeUnit.NANOSECONDS.toMillis(lane.processes.longTurn)
            + " ms"
            + (wait.isPresent()
                ? ", in a hard wait for "
                    + wait.get()
                    + " that no other process there can serve; wait softly"
                : (others == 0
                        ? ", so its instant does not end"
                        : " while " + others + " more are ready")
                    + "; call checkpoint(), or offload blocking work");
    lane.callOut(() -> lane.processes.warnings.warn(message, null));
    return true;
  }
}
