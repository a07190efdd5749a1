package dev.mortise.host.process;

import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.host.call.CallStack;
import dev.mortise.host.wait.Blocker;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a turn that does not end from stopping its scheduler. Not thread-safe: the scheduler's lock
 * guards it, and its alarms run on the scheduler's own thread.
 *
 * <ul>
 *   <li>A long turn that keeps others waiting is reported.
 *   <li>A terminated process that reaches no safe point is interrupted, and then loses its turn.
 *   <li>So does, at once, one that is blocked on a Java lock whose holder needs a turn to release
 *       it. Of a lock in another JVM this is a guess: see {@link OtherJvmWait}.
 * </ul>
 */
final class TurnWatchdog {
  private static final long NEVER = SchedulerControl.NEVER;
  private static final long LOOK = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long QUICK_LOOK = TimeUnit.MILLISECONDS.toNanos(2);
  private static final long QUICK_LOOKS_LAST = TimeUnit.SECONDS.toNanos(1);

  /** An interrupt closes a file channel that is in use, so code gets a moment to stop by itself. */
  private static final long TIME_TO_NOTICE = TimeUnit.MILLISECONDS.toNanos(100);

  private static final long TIME_TO_UNWIND = TimeUnit.SECONDS.toNanos(2);
  private static final long TIME_AFTER_INTERRUPT = TimeUnit.SECONDS.toNanos(1);

  /** A terminated process that still has its turn. */
  private static final class Overrun {
    private final long since;
    private long interruptedAt = NEVER;

    Overrun(long since) {
      this.since = since;
    }
  }

  private final SchedulerRuntime runtime;
  private final Environment host;
  private final Map<Schedulable, Overrun> terminated = new LinkedHashMap<>();
  private final Set<String> reportedLocks = new HashSet<>();

  private long turns;
  private long nextLook = NEVER;
  private long nextOverrunLook = NEVER;
  private long quickLooksUntil;

  /** The turn that the last look found, and when a look first found it. */
  private long seenTurn;

  private long seenAt;
  private long reportedTurn;

  TurnWatchdog(SchedulerRuntime runtime, Environment host) {
    this.runtime = runtime;
    this.host = host;
  }

  void turnBegan() {
    turns++;
    if (nextLook == NEVER && runtime.hasPolicy()) {
      lookAgain(host.wallTime());
    }
  }

  void turnEnded(Schedulable process) {

    if (!terminated.isEmpty()) {
      terminated.remove(process);
    }
  }

  /** Hears that a process with the turn has been terminated. */
  void terminated(Schedulable process) {
    long now = host.wallTime();
    terminated.put(process, new Overrun(now));
    nextOverrunLook = Math.min(nextOverrunLook, now + TIME_TO_NOTICE);
    runtime.wakeBy(nextOverrunLook);
  }

  /** Looks often for a while, because a process has given up its turn where it may hold a lock. */
  void expectLockWaits() {
    long now = host.wallTime();
    quickLooksUntil = now + QUICK_LOOKS_LAST;
    if (nextLook > now + QUICK_LOOK) {
      lookAgain(now);
    }
  }

  long nextAlarm() {
    return Math.min(nextLook, nextOverrunLook);
  }

  void onAlarm(long now, boolean hasTurns, int othersReady) {
    if (nextOverrunLook <= now) {
      Map.copyOf(terminated).forEach((process, overrun) -> hurry(process, overrun, now));
      nextOverrunLook = terminated.isEmpty() ? NEVER : now + TIME_TO_NOTICE;
    }
    if (nextLook <= now) {
      nextLook = NEVER;
      if (hasTurns) {
        for (Schedulable holder : turns == seenTurn ? holders() : List.<Schedulable>of()) {
          if (!breakLockWait(holder)) {
            reportIfLong(holder, now, othersReady);
          }
        }
        lookAgain(now);
      }
    }
  }

  /** Looks for the holders of turns only now, so that a switch need not record them. */
  private List<Schedulable> holders() {
    List<Schedulable> holders = new ArrayList<>();
    for (CallStack stack : host.stacks().all()) {
      ThreadState.Running kernel =
          stack.role() instanceof ThreadState thread ? thread.kernel() : null;
      if (kernel != null
          && kernel.process() instanceof Schedulable process
          && process.scheduling().runtime() == runtime
          && process.state() == ProcessState.RUNNING) {
        holders.add(process);
      }
    }
    return holders;
  }

  private void lookAgain(long now) {
    if (seenTurn != turns) {
      seenTurn = turns;
      seenAt = now;
    }
    nextLook = now + Math.min(host.longTurn(), now < quickLooksUntil ? QUICK_LOOK : LOOK);
    runtime.wakeBy(nextLook);
  }

  private void hurry(Schedulable process, Overrun overrun, long now) {
    if (overrun.interruptedAt == NEVER) {
      if (now - overrun.since >= (process.isUnwinding() ? TIME_TO_UNWIND : TIME_TO_NOTICE)
          && process.scheduling().interruptThread()) {
        overrun.interruptedAt = now;
      }
    } else if (now - overrun.interruptedAt >= TIME_AFTER_INTERRUPT
        && process.scheduling().revokeTurn()) {
      warn(
          process
              + " was terminated, but ignores interruption and reaches no safe point; it has lost"
              + " its turn on "
              + runtime.name()
              + ", and the others go on");
    }
  }

  private boolean breakLockWait(Schedulable blocked) {
    ThreadState thread = blocked.runningThread();
    if (thread == null
        || (thread.silentJvm() == null && !JavaLockWait.isBlocked(thread.stack().thread()))) {
      return false;
    }
    JavaLockWait wait = JavaLockWait.of(thread.stack(), host.stacks());
    Schedulable owner = ownerWithoutTurn(wait);
    if ((owner == null && !hostHasLockHeld()) || !blocked.scheduling().revokeTurn()) {
      return false;
    }
    expectLockWaits();
    if (wait != null
        && owner != null
        && !isHostsDoing(owner)
        && reportedLocks.add(wait.lockClass())) {
      warn(
          owner
              + " waits inside synchronized code, or while holding a Java lock, on a "
              + wait.lockClass()
              + ". That would deadlock "
              + runtime.name()
              + ", because "
              + blocked
              + " has the turn and needs the same lock; so it has lost its turn. Wait outside the"
              + " lock, or use context.newSharedLock()");
    }
    return true;
  }

  /** Returns the process that holds a lock, if it needs a turn on this scheduler to release it. */
  private @Nullable Schedulable ownerWithoutTurn(@Nullable JavaLockWait wait) {
    return wait != null
            && wait.owner().process() instanceof Schedulable owner
            && owner.scheduling().runtime() == runtime
            && owner.state() != ProcessState.RUNNING
        ? owner
        : null;
  }

  /**
   * Returns whether any thread wants a lock of a process that the host has made give up its turn.
   * The holder of the turn may be waiting for that thread, through a future for example.
   */
  private boolean hostHasLockHeld() {
    for (CallStack stack : host.stacks().all()) {
      Schedulable owner = ownerWithoutTurn(JavaLockWait.of(stack, host.stacks()));
      if (owner != null && isHostsDoing(owner)) {
        return true;
      }
    }
    for (ThreadState.Running kernel : OtherJvmWait.possibleOwners(host.stacks())) {
      if (kernel.process() instanceof Schedulable owner
          && owner.scheduling().runtime() == runtime
          && owner.state() != ProcessState.RUNNING
          && isStoppedInCall(owner)) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether only the host keeps a process from going on with a call that it makes. */
  private static boolean isStoppedInCall(Schedulable withoutTurn) {
    Blocker<?> wait = withoutTurn.currentWait();
    return wait != null
        && (wait.kind() == Blocker.Kind.UPGRADE || (wait.isOver() && isAside(withoutTurn)));
  }

  private static boolean isAside(Schedulable process) {
    ThreadState thread = process.runningThread();
    return thread != null && thread.isAside();
  }

  private static boolean isHostsDoing(Schedulable withoutTurn) {
    Blocker<?> wait = withoutTurn.currentWait();
    return withoutTurn.scheduling().isStray()
        || withoutTurn.state() == ProcessState.LOCKED
        || isAside(withoutTurn)
        || (wait != null && wait.kind() == Blocker.Kind.UPGRADE);
  }

  private void reportIfLong(Schedulable process, long now, int others) {
    if (reportedTurn == turns || now - seenAt < host.longTurn()) {
      return;
    }
    Optional<String> wait = process.waitingFor();
    if (others == 0 && !runtime.hasOwnClock() && !(wait.isPresent() && runtime.isSerial())) {
      return;
    }
    reportedTurn = turns;
    String remedy =
        wait.isPresent()
            ? ", in a hard wait for "
                + wait.get()
                + " that no other process there can serve; wait softly"
            : (others == 0
                    ? ", so its instant does not end"
                    : " while " + others + " more are ready")
                + "; call checkpoint(), or offload blocking work";
    warn(
        process
            + " has held its turn on "
            + runtime.name()
            + " for over "
            + TimeUnit.NANOSECONDS.toMillis(host.longTurn())
            + " ms"
            + remedy);
  }

  private void warn(String message) {
    host.warnSafely(() -> host.warnings().warn(message, null));
  }
}
