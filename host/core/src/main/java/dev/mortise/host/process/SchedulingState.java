package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.wait.Blocker;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Where one process stands with its scheduler. Its {@link ProcessState} follows from a few facts,
 * by the table in the package's design note.
 *
 * <p>The lock of the process's present runtime guards every write. The volatile fields are also
 * read without it. Methods without {@code @GuardedBy} take the lock themselves, or defer their work
 * if the thread holds another scheduler's.
 */
@SuppressWarnings("EnumOrdinal")
final class SchedulingState {
  private static final ProcessState[] STATES = ProcessState.values();
  private static final VarHandle STATE;

  static {
    try {
      STATE = MethodHandles.lookup().findVarHandle(SchedulingState.class, "state", int.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  private final Schedulable process;
  private volatile SchedulerRuntime runtime;

  /**
   * An index into {@link #STATES}: it changes six times a round trip, and a number costs the
   * collector nothing.
   */
  private volatile int state = ProcessState.SUSPENDED.ordinal();

  private volatile boolean suspendRequested;
  private volatile boolean claimed;

  /** Whether it has lost its turn in the middle of its code, which may still be running. */
  private volatile boolean stray;

  private volatile boolean wasInterrupted;
  private volatile Schedulable.@Nullable Hold hold;
  private volatile @Nullable ProcessState outcome;
  private volatile @Nullable PluginException failure;

  @GuardedBy("runtime.lock")
  private @Nullable HoldState holdState;

  @GuardedBy("runtime.lock")
  private boolean hasTurn;

  /** Whether its current wait has begun, and is not over. */
  @GuardedBy("runtime.lock")
  private boolean isWaiting;

  @GuardedBy("runtime.lock")
  private @Nullable Thread hardWaiter;

  /** What is left of a timeout while the process has no scheduler. */
  @GuardedBy("runtime.lock")
  private long timeLeft = Blocker.NO_TIMEOUT;

  @GuardedBy("runtime.lock")
  private boolean parkPermit;

  SchedulingState(Schedulable process, SchedulerRuntime unattached) {
    this.process = process;
    this.runtime = unattached;
  }

  SchedulerRuntime runtime() {
    return runtime;
  }

  ProcessState state() {
    return STATES[state];
  }

  boolean isEnding() {
    return outcome != null;
  }

  boolean isStray() {
    return stray;
  }

  boolean wasInterrupted() {
    return wasInterrupted;
  }

  @Nullable PluginException failure() {
    return failure;
  }

  Schedulable.@Nullable Hold hold() {
    return hold;
  }

  /** Returns whether {@link #yieldIfWanted} is worth calling. */
  boolean shouldYield() {
    return suspendRequested || claimed || stray || hold != null;
  }

  private Blocker<?> currentWait() {
    return requireNonNull(process.currentWait());
  }

  /** Locks the process's runtime, following the process if it moves meanwhile. */
  @SuppressWarnings("LockNotBeforeTry") // Callers unlock.
  private void lock(ThreadState thread) {
    while (true) {
      SchedulerRuntime seen = runtime;
      seen.lock.lock(thread);
      if (seen == runtime) {
        return;
      }
      seen.lock.unlock();
    }
  }

  /** Locks the runtime and returns true, unless the thread holds another and must retry later. */
  private boolean lockOrDefer(Runnable retry) {
    ThreadState thread = runtime.currentThread();
    if (thread.holdsOtherThan(runtime.lock)) {
      thread.defer(retry);
      return false;
    }
    lock(thread);
    return true;
  }

  /** Gives up the turn for a wait that has been enlisted. */
  void waitSoftly(Blocker<?> blocker, ThreadState thread) {
    lock(thread);
    try {
      isWaiting = true;
      if (stray) {
        noteWaitOfStray(blocker);
      }
      release();
      beginWait(blocker);
      afterRelease();
    } finally {
      runtime.lock.unlock();
    }
  }

  /**
   * A stray process is WAITING already, so no change of state would tell its policy of the new
   * wait. Nor has its clock stood still since the wait was enlisted.
   */
  @GuardedBy("runtime.lock")
  private void noteWaitOfStray(Blocker<?> blocker) {
    if (blocker.timeout() > 0) {
      blocker.setDeadline(Math.max(blocker.deadline(), runtime.now() + 1));
    }
    runtime.report(process, ProcessState.WAITING);
  }

  /**
   * Keeps the turn and the thread until a wait that has been enlisted is over. Returns false sooner
   * if an upgrade stops the process here; it must then wait softly.
   */
  boolean waitHard(Blocker<?> blocker, ThreadState thread) {
    boolean interrupted = false;
    boolean stopped = !continueHardWait(blocker, thread);
    while (!stopped && !blocker.isOver()) {
      LockSupport.park(blocker);
      interrupted |= Thread.interrupted();
      stopped = hold != null && !continueHardWait(blocker, thread);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    return !stopped;
  }

  private boolean continueHardWait(Blocker<?> blocker, ThreadState thread) {
    lock(thread);
    try {
      if (holdState != null
          && outcome == null
          && holdState.stopsHardWait(blocker, process.work(), process.isInCall())) {
        runtime.deadlines().remove(blocker);
        isWaiting = false;
        hardWaiter = null;
        return false;
      }
      if (!isWaiting) {
        isWaiting = true;
        hardWaiter = Thread.currentThread();
        beginWait(blocker);
      }
      return true;
    } finally {
      runtime.lock.unlock();
    }
  }

  @GuardedBy("runtime.lock")
  private void beginWait(Blocker<?> blocker) {
    blocker.park();
    if (blocker.kind() == Blocker.Kind.POLICY && parkPermit) {
      parkPermit = false;
      blocker.markOver();
    } else if (blocker.kind() == Blocker.Kind.UPGRADE) {
      runtime.turns().watchdog().expectLockWaits();
    }
    if (blocker.isOver()
        || blocker.timeout() == 0
        || outcome != null
        || (blocker.endsOnNotification() && process.signals().isPending())) {
      endWait(blocker);
    } else if (blocker.timeout() != Blocker.NO_TIMEOUT) {
      runtime.addDeadline(blocker);
    }
  }

  @SuppressWarnings("GuardedBy") // It knows only the unlock that takes no argument.
  void signal(Blocker<?> blocker) {
    ThreadState thread = runtime.currentThread();
    if (thread.holdsOtherThan(runtime.lock)) {
      thread.defer(() -> signal(blocker));
      return;
    }
    lock(thread);
    try {
      if (blocker.kind() == Blocker.Kind.UPGRADE) {
        runtime.turns().watchdog().expectLockWaits();
      }
      endWait(blocker);
    } finally {
      runtime.lock.unlock(runtime.mayTellAfterStep(thread));
    }
  }

  @GuardedBy("runtime.lock")
  private void endWait(Blocker<?> blocker) {
    blocker.markOver();
    if (isWaiting && currentWait() == blocker) {
      isWaiting = false;
      timeLeft = Blocker.NO_TIMEOUT;
      runtime.deadlines().remove(blocker);
      if (hardWaiter == null) {
        refresh();
      } else {
        LockSupport.unpark(hardWaiter);
        hardWaiter = null;
      }
    }
  }

  void endNotifiableWait() {
    if (lockOrDefer(this::endNotifiableWait)) {
      try {
        if (isWaiting && currentWait().endsOnNotification() && process.signals().isPending()) {
          endWait(currentWait());
        }
      } finally {
        runtime.lock.unlock();
      }
    }
  }

  /** Gives up the turn at a safe point if that is wanted, and returns whether it did. */
  boolean yieldIfWanted(ThreadState thread) {
    lock(thread);
    try {
      boolean isWanted =
          claimed || (runtime.hasPolicy() && (suspendRequested || stray || isStopped()));
      return isWanted && yieldTurn();
    } finally {
      runtime.lock.unlock();
    }
  }

  /** Gives up the turn before a call if an upgrade stops the process there. */
  boolean yieldBeforeCall(ThreadState thread) {
    lock(thread);
    try {
      return holdState != null
          && holdState.stopsBeforeCall()
          && runtime.hasPolicy()
          && isStopped()
          && yieldTurn();
    } finally {
      runtime.lock.unlock();
    }
  }

  /** Lets others have the turn while this thread goes on. Returns whether it did. */
  boolean surrenderTurn(ThreadState thread) {
    lock(thread);
    try {
      return outcome == null && revokeTurn();
    } finally {
      runtime.lock.unlock();
    }
  }

  @GuardedBy("runtime.lock")
  private boolean yieldTurn() {
    if (outcome != null) {
      return false;
    }
    release();
    afterRelease();
    return true;
  }

  @GuardedBy("runtime.lock")
  private void release() {
    giveBackTurn();
    if (suspendRequested) {
      suspendRequested = false;
    }
    refresh();
  }

  @GuardedBy("runtime.lock")
  private void giveBackTurn() {
    if (hasTurn) {
      hasTurn = false;
      runtime.turns().finish(process);
    } else if (stray) {
      stray = false;
      runtime.turns().countStrays(outcome == null ? -1 : 0);
    }
  }

  @GuardedBy("runtime.lock")
  private void afterRelease() {
    if (outcome != null) {
      reap();
    } else if (claimed) {
      process.grantClaim();
    }
  }

  void suspend() {
    if (lockOrDefer(this::suspend)) {
      try {
        suspendRequested = hasTurn;
      } finally {
        runtime.lock.unlock();
      }
    }
  }

  /** Looks again at who has locked or holds the process, and at its work. */
  void review() {
    if (lockOrDefer(this::review)) {
      try {
        claimed = process.isClaimed();
        if (outcome == null) {
          refresh();
          if (claimed && !hasTurn && !stray) {
            process.grantClaim();
          }
        }
        if (hold != null) {
          LockSupport.unpark(hardWaiter);
        }
      } finally {
        runtime.lock.unlock();
      }
    }
  }

  /** Has the process stand still for an upgrade as soon as it may; null lets it go on. */
  void setHold(Schedulable.@Nullable Hold given) {
    if (lockOrDefer(() -> setHold(given))) {
      try {
        if (hold != given && !state().isEnded() && (given == null || !given.isReleased())) {
          hold = given;
          holdState = given == null ? null : new HoldState();
          if (given != null) {
            given.update(process, true, false);
          }
          review();
        }
      } finally {
        runtime.lock.unlock();
      }
    }
  }

  void changeHold(Consumer<HoldState> change) {
    lock(runtime.currentThread());
    try {
      if (holdState != null) {
        change.accept(holdState);
        review();
      }
    } finally {
      runtime.lock.unlock();
    }
  }

  /**
   * Fixes how the process will end, unless that is fixed. A process with the turn then winds up
   * itself, at its next safe point.
   */
  void abort(ProcessState ending, @Nullable PluginException cause) {
    if (lockOrDefer(() -> abort(ending, cause))) {
      try {
        if (!setOutcome(ending, cause)) {
          return;
        }
        if (stray) {
          interruptThread();
          // The policy could not rest while the process's code might still wake another.
          runtime.requestDispatch();
        } else if (hasTurn) {
          runtime.turns().terminated(process);
        } else {
          reap();
        }
      } finally {
        runtime.lock.unlock();
      }
    }
  }

  /** As {@link #abort}, for the holder of the turn, which is about to wind up. */
  void finish(ProcessState ending, @Nullable PluginException cause, ThreadState thread) {
    lock(thread);
    try {
      setOutcome(ending, cause);
    } finally {
      runtime.lock.unlock();
    }
  }

  @GuardedBy("runtime.lock")
  private boolean setOutcome(ProcessState ending, @Nullable PluginException cause) {
    if (outcome != null) {
      return false;
    }
    failure = cause;
    outcome = ending;
    if (stray) {
      runtime.turns().countStrays(-1);
    }
    if (isWaiting) {
      endWait(currentWait());
    }
    return true;
  }

  @GuardedBy("runtime.lock")
  private void reap() {
    if (process.hasThreadToUnwind()) {
      // The upgrade that a callback waits for may itself be waiting for this process.
      runtime.turns().unwind(process, hold != null && runtime.lock.isCallbackWaiting());
    } else {
      end();
    }
  }

  /** Ends a process that has an outcome, and no thread left to unwind. */
  void end() {
    if (lockOrDefer(this::end)) {
      try {
        process.beforeEnd();
        giveBackTurn();
        announce(requireNonNull(outcome));
        runtime.countMembers(-1);
        Schedulable.Hold holder = hold;
        if (holder != null) {
          holder.update(process, false, false);
        }
        process.afterEnd(runtime.lock.holder());
      } finally {
        runtime.lock.unlock();
      }
    }
  }

  // The runtime calls the methods from here to moveTo with its lock held. Error Prone cannot tell
  // that the caller's runtime is this one's.

  @SuppressWarnings("GuardedBy")
  void grant() {
    if (state() == ProcessState.SUSPENDED && outcome == null) {
      if (isOffloadHidden()) {
        process.observe(ProcessState.SUSPENDED);
      }
      if (holdState != null) {
        holdState.setMayPass(false);
      }
      hasTurn = true;
      refresh();
      runtime.turns().start(process);
    }
  }

  @SuppressWarnings("GuardedBy")
  void takeTurnToUnwind() {
    hasTurn = true;
    moveState(ProcessState.RUNNING);
  }

  /** Takes the turn from code that is stuck, and returns whether it did. */
  @SuppressWarnings("GuardedBy")
  boolean revokeTurn() {
    ThreadState thread = process.runningThread();
    if (!hasTurn || thread == null || hardWaiter != null || !runtime.hasPolicy()) {
      return false;
    }
    if (thread.pool() instanceof Workers workers) {
      workers.replace(thread);
    }
    giveBackTurn();
    stray = true;
    runtime.turns().countStrays(outcome == null ? 1 : 0);
    refresh();
    return true;
  }

  /** Breaks into blocking that the host knows nothing of. Returns false if no code runs yet. */
  boolean interruptThread() {
    ThreadState thread = process.runningThread();
    if (thread != null) {
      wasInterrupted = true;
      thread.stack().thread().interrupt();
    }
    return thread != null;
  }

  /** Ends the process's wait for its policy, or its next one. */
  @SuppressWarnings("GuardedBy")
  void unpark() {
    if (isWaiting && currentWait().kind() == Blocker.Kind.POLICY) {
      endWait(currentWait());
    } else {
      parkPermit = true;
    }
  }

  @SuppressWarnings("GuardedBy")
  boolean isOffloading() {
    return isWaiting && currentWait().kind() == Blocker.Kind.OFFLOAD;
  }

  /** Leaves a scheduler for the runtime of processes with none. */
  @SuppressWarnings("GuardedBy")
  void detach(SchedulerRuntime unattached) {
    if (isWaiting && runtime.deadlines().remove(currentWait())) {
      timeLeft = Math.max(0, currentWait().deadline() - runtime.now());
    }
    runtime.countMembers(-1);
    unattached.lock.lockBare();
    try {
      moveTo(unattached);
    } finally {
      unattached.lock.unlockBare();
    }
  }

  /** Joins a scheduler, whose lock is held. Returns false if the process has begun to end. */
  @SuppressWarnings("GuardedBy")
  boolean attach(SchedulerRuntime target) {
    SchedulerLock unattached = runtime.lock;
    unattached.lockBare();
    try {
      if (outcome != null) {
        return false;
      }
      moveTo(target);
    } finally {
      unattached.unlockBare();
    }
    target.countMembers(1);
    suspendRequested = hasTurn;
    if (isWaiting && timeLeft != Blocker.NO_TIMEOUT) {
      currentWait()
          .setDeadline(
              Math.min(SchedulerControl.NEVER - 1, LongMath.saturatedAdd(target.now(), timeLeft)));
      target.addDeadline(currentWait());
    }
    if (state() == ProcessState.SUSPENDED || state() == ProcessState.WAITING) {
      announce(state());
    }
    refresh();
    return true;
  }

  /** The locks of both runtimes are held. */
  @SuppressWarnings("GuardedBy")
  private void moveTo(SchedulerRuntime target) {
    if (hasTurn || stray) {
      giveBackTurn();
      hasTurn = true;
      target.turns().carryOver();
    } else if (state() == ProcessState.SUSPENDED) {
      runtime.turns().countReady(-1);
      target.turns().countReady(1);
    }
    parkPermit = false;
    runtime = target;
  }

  /**
   * Returns whether the process waits, or has waited, for offloaded work in model time. Only its
   * policy may see when that ends, so that nothing else can depend on how long it took.
   */
  boolean isOffloadHidden() {
    Blocker<?> wait = runtime.hasOwnClock() ? process.currentWait() : null;
    return wait != null && wait.kind() == Blocker.Kind.OFFLOAD;
  }

  /** Returns whether an upgrade stops the process at the safe point where it is. */
  @GuardedBy("runtime.lock")
  private boolean isStopped() {
    return holdState != null
        && holdState.stops(process.work(), process.currentWait(), process.isInCall());
  }

  @GuardedBy("runtime.lock")
  private void refresh() {
    boolean isHeld = !hasTurn && !stray && isStopped();
    ProcessState now;
    if (hasTurn) {
      now = ProcessState.RUNNING;
    } else if (stray) {
      now = ProcessState.WAITING;
    } else if (claimed || isHeld) {
      now = ProcessState.LOCKED;
    } else {
      now = isWaiting ? ProcessState.WAITING : ProcessState.SUSPENDED;
    }
    if (now.ordinal() != state) {
      announce(now);
    }
    Schedulable.Hold holder = hold;
    if (holder != null) {
      holder.update(process, !isHeld, isHeld && !isWaiting && !claimed && runtime.hasPolicy());
    }
  }

  @GuardedBy("runtime.lock")
  private void announce(ProcessState now) {
    int before = state;
    moveState(now);
    runtime.report(process, now);
    if (runtime.isObserved()) {
      observe(STATES[before], now);
    }
  }

  private void observe(ProcessState before, ProcessState now) {
    if (now != ProcessState.SUSPENDED || !isOffloadHidden()) {
      process.observe(now);
    } else if (before != ProcessState.WAITING) {
      process.observe(ProcessState.WAITING);
    }
  }

  @GuardedBy("runtime.lock")
  private void moveState(ProcessState now) {
    int ready = ProcessState.SUSPENDED.ordinal();
    runtime.turns().countReady((now.ordinal() == ready ? 1 : 0) - (state == ready ? 1 : 0));
    STATE.setRelease(this, now.ordinal());
  }
}
