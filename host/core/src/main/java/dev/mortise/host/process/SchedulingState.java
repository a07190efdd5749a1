package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.value.PluginException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Where one process stands with its scheduler. Its state follows from a few facts, all guarded by
 * the lock of its lane; the volatile ones are also read by the process at its safe points.
 */
@SuppressWarnings("EnumOrdinal")
final class SchedulingState {
  private static final List<ProcessState> STATES = List.of(ProcessState.values());
  private static final VarHandle STATE = Fields.handle(MethodHandles.lookup(), "state", int.class);

  private final HostProcess process;
  private volatile SchedulerRuntime lane;

  /**
   * An index into {@link #STATES}: it changes six times a round trip, and a number costs the
   * collector nothing.
   */
  private volatile int state = ProcessState.SUSPENDED.ordinal();

  private volatile boolean suspendRequested;
  private volatile boolean claimed;
  private volatile boolean frozen;
  private volatile @Nullable ProcessState outcome;
  private volatile @Nullable PluginException failure;
  private boolean hasTurn;
  private @Nullable Blocker<?> waiting;
  private @Nullable Thread hardWaiter;
  private long timeLeft = Blocker.NO_TIMEOUT;
  private boolean parkPermit;

  SchedulingState(HostProcess process, SchedulerRuntime limbo) {
    this.process = process;
    this.lane = limbo;
  }

  SchedulerRuntime lane() {
    return lane;
  }

  ProcessState state() {
    return STATES.get(state);
  }

  boolean isEnding() {
    return outcome != null;
  }

  @Nullable PluginException failure() {
    return failure;
  }

  @Nullable Blocker<?> waiting() {
    return waiting;
  }

  boolean shouldYield() {
    return suspendRequested || claimed || frozen;
  }

  /** Locks the process's lane, following the process if it moves meanwhile. */
  SchedulerRuntime lock(ThreadState seat) {
    while (true) {
      SchedulerRuntime seen = lane;
      seen.lock(seat);
      if (seen == lane) {
        return seen;
      }
      seen.unlock();
    }
  }

  /** Runs an action under the lane's lock: now, or when this thread has let go of another lane. */
  void post(Runnable action) {
    ThreadState seat = process.processes.seat();
    if (seat.held != null && seat.held != lane) {
      seat.deferred.add(() -> post(action));
      return;
    }
    SchedulerRuntime locked = lock(seat);
    try {
      action.run();
    } finally {
      locked.unlock();
    }
  }

  void signal(Blocker<?> blocker) {
    post(() -> endWait(blocker));
  }

  /** Gives up the turn for a wait that has been enlisted. */
  void waitSoftly(Blocker<?> blocker, ThreadState seat) {
    SchedulerRuntime locked = lock(seat);
    try {
      waiting = blocker;
      release();
      beginWait(blocker);
      afterRelease();
    } finally {
      locked.unlock();
    }
  }

  /** Keeps the turn and the thread until a wait that has been enlisted is over. */
  void waitHard(Blocker<?> blocker) {
    post(
        () -> {
          waiting = blocker;
          hardWaiter = Thread.currentThread();
          beginWait(blocker);
        });
    boolean interrupted = false;
    while (!blocker.over) {
      LockSupport.park(blocker);
      interrupted |= Thread.interrupted();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void beginWait(Blocker<?> blocker) {
    blocker.parked();
    if (blocker.over
        || blocker.timeout == 0
        || outcome != null
        || (blocker.endsOnNotification() && process.signals.isPending())) {
      endWait(blocker);
    } else if (blocker.timeout != Blocker.NO_TIMEOUT) {
      addDeadline(blocker);
    }
  }

  private void addDeadline(Blocker<?> blocker) {
    lane.deadlines.add(blocker);
    if (!lane.hasOwnClock()) {
      lane.timer.wakeBy(blocker.deadline);
    }
  }

  void endWait(Blocker<?> blocker) {
    blocker.markOver();
    if (waiting == blocker) {
      waiting = null;
      timeLeft = Blocker.NO_TIMEOUT;
      lane.deadlines.remove(blocker);
      if (hardWaiter == null) {
        refresh();
      } else {
        LockSupport.unpark(hardWaiter);
        hardWaiter = null;
      }
    }
  }

  void endNotifiableWait() {
    if (waiting != null && waiting.endsOnNotification() && process.signals.isPending()) {
      endWait(waiting);
    }
  }

  void unpark() {
    if (waiting instanceof Waits.Park park) {
      endWait(park);
    } else {
      parkPermit = true;
    }
  }

  boolean takeParkPermit() {
    boolean permit = parkPermit;
    parkPermit = false;
    return permit;
  }

  /** Gives up the turn at a safe point if that is wanted, and returns whether it did. */
  boolean yieldIfWanted(ThreadState seat) {
    SchedulerRuntime locked = lock(seat);
    try {
      if (!shouldYield() || outcome != null || (locked.scheduler == null && !claimed && !frozen)) {
        return false;
      }
      release();
      afterRelease();
      return true;
    } finally {
      locked.unlock();
    }
  }

  private void release() {
    hasTurn = false;
    if (suspendRequested) {
      suspendRequested = false;
    }
    lane.turns.finish(process);
    refresh();
  }

  private void afterRelease() {
    if (outcome != null) {
      reap();
    } else if (claimed) {
      process.processes.ownership.grant(process);
    }
  }

  void grant() {
    if (state() == ProcessState.SUSPENDED && outcome == null) {
      hasTurn = true;
      refresh();
      lane.turns.start(process);
    }
  }

  void takeForUnwinding() {
    hasTurn = true;
    moveState(ProcessState.RUNNING);
  }

  void suspend() {
    suspendRequested = hasTurn;
  }

  void freeze(boolean still) {
    frozen = still;
    reviewLocks();
  }

  void reviewLocks() {
    claimed = process.processes.ownership.isClaimed(process);
    if (outcome == null) {
      refresh();
      if (claimed && !hasTurn) {
        process.processes.ownership.grant(process);
      }
    }
  }

  /**
   * Fixes how the process will end, unless that is fixed. A process with the turn then winds up
   * itself.
   */
  void abort(ProcessState ending, @Nullable PluginException cause) {
    if (outcome != null) {
      return;
    }
    failure = cause;
    outcome = ending;
    if (waiting != null) {
      endWait(waiting);
    }
    if (!hasTurn) {
      reap();
    }
  }

  private void reap() {
    if (process.kernels.hasThreadToUnwind()) {
      lane.turns.unwind(process);
    } else {
      end();
    }
  }

  void end() {
    process.processes.runs.ending(process);
    process.letGo();
    if (hasTurn) {
      hasTurn = false;
      lane.turns.finish(process);
    }
    announce(requireNonNull(outcome));
    leave();
    process.ended(lane);
  }

  /** Leaves a scheduler for the lane of processes with none. */
  void detach(SchedulerRuntime limbo) {
    if (waiting != null && lane.deadlines.remove(waiting)) {
      timeLeft = Math.max(0, waiting.deadline - lane.now());
    }
    leave();
    ReentrantLock limboLock = limbo.bareLock();
    limboLock.lock();
    try {
      moveTo(limbo);
    } finally {
      limboLock.unlock();
    }
  }

  /** Joins a scheduler, whose lock is held. Returns false if the process has begun to end. */
  boolean attach(SchedulerRuntime target) {
    ReentrantLock limboLock = lane.bareLock();
    limboLock.lock();
    try {
      if (outcome != null) {
        return false;
      }
      moveTo(target);
    } finally {
      limboLock.unlock();
    }
    target.members.incrementAndGet();
    suspendRequested = hasTurn;
    if (waiting != null && timeLeft != Blocker.NO_TIMEOUT) {
      waiting.deadline =
          Math.min(SchedulerControl.NEVER - 1, LongMath.saturatedAdd(target.now(), timeLeft));
      addDeadline(waiting);
    }
    if (state() == ProcessState.SUSPENDED || state() == ProcessState.WAITING) {
      announce(state());
    }
    return true;
  }

  private void moveTo(SchedulerRuntime target) {
    if (hasTurn) {
      lane.turns.finish(process);
      target.turns.carryOver(process);
    } else if (state() == ProcessState.SUSPENDED) {
      lane.turns.countReady(-1);
      target.turns.countReady(1);
    }
    parkPermit = false;
    lane = target;
  }

  private void leave() {
    if (lane.scheduler != null) {
      lane.members.decrementAndGet();
    }
  }

  private void refresh() {
    ProcessState now;
    if (hasTurn) {
      now = ProcessState.RUNNING;
    } else if (claimed || frozen) {
      now = ProcessState.LOCKED;
    } else {
      now = waiting != null ? ProcessState.WAITING : ProcessState.SUSPENDED;
    }
    if (now != state()) {
      announce(now);
    }
  }

  private void announce(ProcessState now) {
    moveState(now);
    lane.report(process, now);
    Observation observation = process.processes.observation;
    if (observation != null) {
      observation.state(process, now, lane);
    }
  }

  private void moveState(ProcessState now) {
    lane.turns.countReady(
        (now == ProcessState.SUSPENDED ? 1 : 0) - (state() == ProcessState.SUSPENDED ? 1 : 0));
    STATE.setRelease(this, now.ordinal());
  }
}
