package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.CallStack;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.Deadlines;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A running scheduler. Its one lock guards the {@link SchedulingState} of all its processes.
 * Changes queue up under the lock, and whoever lets go of it first tells the policy: so callbacks
 * never overlap, arrive in order, and need no thread hop.
 *
 * <p>Processes with no scheduler are in a runtime with no policy.
 */
final class SchedulerRuntime implements RunMonitor.Clock, SchedulerLock.Owner {
  private static final long NEVER = SchedulerControl.NEVER;
  private static final long LEAST_RETRY = TimeUnit.MILLISECONDS.toNanos(1);

  /** Not private, so that Error Prone can check its users against {@code @GuardedBy}. */
  final SchedulerLock lock;

  private final String name;
  private final @Nullable PluginScope scope;
  private final Environment host;
  private final RunMonitor monitor;
  private final Collection<? extends Schedulable> allProcesses;
  private final SchedulerTimer timer;
  private final ClockJump jump = new ClockJump();
  private final AtomicInteger members = new AtomicInteger();

  @GuardedBy("lock")
  private final Deadlines deadlines = new Deadlines();

  @GuardedBy("lock")
  private final TurnTracker turns;

  @GuardedBy("lock")
  private final Changes<Schedulable> changed = new Changes<>();

  /** Work on other schedulers whose effects are still to come back. */
  @GuardedBy("lock")
  private int expected;

  @GuardedBy("lock")
  private boolean dispatchDue;

  @GuardedBy("lock")
  private long policyTimerAt = NEVER;

  @GuardedBy("lock")
  private long policyTimerDelay;

  /** Whether the scheduler's own plugin is being replaced, so that no callback may run. */
  @GuardedBy("lock")
  private boolean paused;

  @GuardedBy("lock")
  private boolean closed;

  private volatile long restingUntil = ACTIVE;
  private volatile @Nullable Workers workers;

  // Set once, before the runtime is published.
  private @Nullable SchedulerPolicy policy;
  private @Nullable LongSupplier clock;
  private boolean followsWallClock = true;
  private boolean hearsAfterStep;
  private int parallelism = Runtime.getRuntime().availableProcessors() + 1;

  /** Makes a runtime. The scheduler and its scope are null for that of unattached processes. */
  SchedulerRuntime(
      @Nullable Scheduler scheduler,
      @Nullable PluginScope scope,
      Environment host,
      RunMonitor monitor,
      Collection<? extends Schedulable> allProcesses) {
    this.name = scheduler == null ? "unattached" : scheduler.name();
    this.scope = scope;
    this.host = host;
    this.monitor = monitor;
    this.allProcesses = allProcesses;
    this.lock = new SchedulerLock(scheduler, this);
    this.timer = new SchedulerTimer(name, lock, host, this::onAlarm);
    this.turns = new TurnTracker(this, host);
  }

  /** Returns the runtime whose callback a thread is in, or else that of its process. */
  static @Nullable SchedulerRuntime of(ThreadState thread) {
    SchedulerLock held = thread.held();
    if (held != null) {
      return (SchedulerRuntime) held.owner();
    }
    ThreadState.Running kernel = thread.kernel();
    return kernel == null ? null : ((Schedulable) kernel.process()).scheduling().runtime();
  }

  void adopt(SchedulerPolicy given) {
    clock = given.clock().orElse(null);
    followsWallClock = clock == null || given.followsWallClock();
    parallelism = Math.max(1, given.parallelism());
    hearsAfterStep = given.allowsDeferredCallbacks();
    policy = given;
  }

  String name() {
    return name;
  }

  /** Returns the plugin that defines the scheduler; null for unattached processes. */
  @Nullable PluginScope scope() {
    return scope;
  }

  boolean hasPolicy() {
    return scope != null;
  }

  SchedulerPolicy policy() {
    return requireNonNull(policy);
  }

  ThreadState currentThread() {
    return ThreadState.current(host.stacks());
  }

  boolean followsWallClock() {
    return followsWallClock;
  }

  @Override
  public boolean hasOwnClock() {
    return clock != null;
  }

  long now() {
    return clock != null ? clock.getAsLong() : host.wallTime();
  }

  /** Returns whether the policy may move its clock in this callback. */
  @GuardedBy("lock")
  boolean mayAdvance() {
    if (!followsWallClock) {
      jump.announce(now());
    }
    boolean isAllowed = monitor.mayAdvance(requireNonNull(lock.scheduler()));
    if (!isAllowed) {
      jump.withdraw();
    }
    return isAllowed;
  }

  /** A callback that waits for the upgrade is left out, since the upgrade cannot wait for it. */
  @Override
  public boolean isJumpPending() {
    return !lock.isCallbackWaiting() && jump.isPending(this::now);
  }

  boolean isObserved() {
    return host.isObserved();
  }

  boolean isSerial() {
    return parallelism == 1;
  }

  boolean isOwnThread() {
    return timer.isCurrentThread();
  }

  boolean isWorker(ThreadState thread) {
    return thread.pool() != null && thread.pool() == workers;
  }

  /**
   * Returns whether a thread runs a step, at whose end the policy can hear of what it has woken.
   */
  boolean mayTellAfterStep(ThreadState thread) {
    return hearsAfterStep
        && isWorker(thread)
        && thread.kernel() != null
        && thread.kernel().process() instanceof Schedulable process
        && process.scheduling().runtime() == this
        && process.scheduling().state() == ProcessState.RUNNING;
  }

  Workers workers() {
    Workers started = workers;
    return started != null ? started : startWorkers();
  }

  private synchronized Workers startWorkers() {
    Workers started = workers;
    if (started == null) {
      started = new Workers(name, host, parallelism);
      workers = started;
    }
    return started;
  }

  /** Runs an action under the lock: now, or when this thread has let go of another. */
  void post(Runnable action) {
    ThreadState thread = currentThread();
    if (thread.holdsOtherThan(lock)) {
      thread.defer(() -> post(action));
      return;
    }
    lock.lock(thread);
    try {
      action.run();
    } finally {
      lock.unlock();
    }
  }

  @Override
  public void requestDispatch() {
    ThreadState thread = currentThread();
    if (thread.holdsOtherThan(lock)) {
      thread.defer(this::requestDispatch);
      return;
    }
    lock.lock(thread);
    try {
      dispatchDue = true;
    } finally {
      lock.unlock();
    }
  }

  /**
   * Defers work on another scheduler whose effects come back to this one. Until they have, the
   * policy knows that changes are still to be heard, so model time does not move.
   */
  void deferAndExpect(Runnable action) {
    ThreadState thread = currentThread();
    expect(1, thread);
    thread.defer(
        () -> {
          action.run();
          thread.defer(() -> expect(-1, thread));
        });
  }

  private void expect(int change, ThreadState thread) {
    lock.lock(thread);
    try {
      expected += change;
      dispatchDue |= change < 0;
    } finally {
      lock.unlock();
    }
  }

  /** Stops or resumes all callbacks but those that ask for an answer. */
  void setPaused(boolean still) {
    lock.lock(currentThread());
    try {
      paused = still;
      dispatchDue = true;
    } finally {
      lock.unlock();
    }
  }

  @GuardedBy("lock")
  boolean isPaused() {
    return paused;
  }

  @GuardedBy("lock")
  boolean isClosed() {
    return closed;
  }

  @GuardedBy("lock")
  TurnTracker turns() {
    return turns;
  }

  @GuardedBy("lock")
  Deadlines deadlines() {
    return deadlines;
  }

  @GuardedBy("lock")
  void addDeadline(Blocker<?> blocker) {
    deadlines.add(blocker);
    if (!hasOwnClock()) {
      timer.wakeBy(blocker.deadline());
    }
  }

  /** Has the scheduler's own thread look at what is due by a wall time. Called under the lock. */
  void wakeBy(long wallTime) {
    timer.wakeBy(wallTime);
  }

  void countMembers(int change) {
    if (hasPolicy()) {
      members.addAndGet(change);
    }
  }

  @Override
  public boolean hasMembers() {
    return members.get() > 0;
  }

  @Override
  public long restingUntil() {
    return restingUntil;
  }

  @GuardedBy("lock")
  void rest(long nextTime) {
    if (!turns.hasStrays()) {
      restingUntil = Math.max(0, nextTime);
      lock.holder().defer(monitor::changed);
    }
  }

  @Override
  @SuppressWarnings("GuardedBy") // It does not know lockBare.
  public boolean isIdle() {
    lock.lockBare();
    try {
      return turns.isIdle();
    } finally {
      lock.unlockBare();
    }
  }

  @GuardedBy("lock")
  void report(Schedulable process, ProcessState state) {
    if (policy != null) {
      changed.add(process, state);
    }
  }

  @GuardedBy("lock")
  boolean hasUnheardChanges() {
    return !changed.isEmpty() || expected > 0;
  }

  @GuardedBy("lock")
  void setPolicyTimer(long nanos) {
    policyTimerDelay = nanos;
    policyTimerAt = LongMath.saturatedAdd(host.wallTime(), nanos);
    timer.wakeBy(policyTimerAt);
  }

  @GuardedBy("lock")
  void cancelPolicyTimer() {
    policyTimerAt = NEVER;
  }

  /** Runs one of the policy's callbacks, raising what it throws. */
  @GuardedBy("lock")
  <T extends @Nullable Object> T call(Callable<T> callback) {
    wakeUp();
    lock.setInCallback(true);
    try {
      return requireNonNull(scope).callBack(callback);
    } finally {
      jump.withdraw();
      lock.setInCallback(false);
    }
  }

  void warn(String callback, Throwable thrown) {
    host.warnSafely(
        () -> host.warnings().threw("the " + callback + " callback of scheduler " + name, thrown));
  }

  @GuardedBy("lock")
  private void wakeUp() {
    dispatchDue = true;
    if (restingUntil != ACTIVE) {
      monitor.noteActivity();
      restingUntil = ACTIVE;
    }
  }

  @SuppressWarnings("GuardedBy") // The timer holds the lock.
  private long onAlarm(long now) {
    turns.onAlarm(now);
    if (!hasOwnClock()) {
      deadlines.wakeDue(now);
    }
    if (policyTimerAt <= now) {
      firePolicyTimer(now);
    }
    return Math.min(
        Math.min(policyTimerAt, turns.nextAlarm()), hasOwnClock() ? NEVER : deadlines.earliest());
  }

  @GuardedBy("lock")
  private void firePolicyTimer(long now) {
    if (turns.isUnwinding() || paused || lock.isCallbackWaiting()) {
      policyTimerAt = now + LEAST_RETRY;
      return;
    }
    policyTimerAt = NEVER;
    long last = policyTimerDelay;
    try {
      call(Executors.callable(policy()::onTimer));
    } catch (PluginException e) {
      warn("timer", e);
      setPolicyTimer(Math.max(last, LEAST_RETRY));
    }
  }

  @Override
  @SuppressWarnings("GuardedBy") // The lock calls this while it is still held.
  public void beforeUnlock() {
    if (lock.isCallbackWaiting()) {
      return;
    }
    turns.advance();
    if (policy == null || closed || paused || (changed.isEmpty() && !dispatchDue)) {
      return;
    }
    Thread thread = Thread.currentThread();
    CallStack stack = lock.holder().stack();
    ClassLoader outer = thread.getContextClassLoader();
    thread.setContextClassLoader(requireNonNull(scope).loader());
    stack.beginCallback();
    lock.setInCallback(true);
    try {
      tell(policy);
    } finally {
      jump.withdraw();
      lock.setInCallback(false);
      stack.endCallback();
      thread.setContextClassLoader(outer);
    }
  }

  @GuardedBy("lock")
  private void tell(SchedulerPolicy listener) {
    while (true) {
      wakeUp();
      while (!changed.isEmpty()) {
        ProcessState state = changed.firstState();
        tell(listener, changed.removeFirst(), state);
      }
      turns.advance();
      if (turns.isUnwinding()) {
        return;
      }
      dispatchDue = false;
      try {
        listener.dispatch();
      } catch (Throwable thrown) {
        warn("dispatch", thrown);
        failStranded(thrown);
      }
      if (changed.isEmpty() && !dispatchDue) {
        turns.advance();
        return;
      }
    }
  }

  private void tell(SchedulerPolicy listener, Schedulable process, ProcessState state) {
    try {
      listener.schedule(process, state);
    } catch (Throwable thrown) {
      warn("schedule", thrown);
      if (state == ProcessState.SUSPENDED && process.state() == state) {
        fail(process, thrown);
      }
    }
    if (state.isEnded()) {
      try {
        listener.detach(process, List.of());
      } catch (Throwable thrown) {
        warn("detach", thrown);
      }
    }
  }

  /** With no turn running, no further callback would come to run the ready processes. */
  @GuardedBy("lock")
  private void failStranded(Throwable thrown) {
    if (turns.isIdle() && changed.isEmpty()) {
      for (Schedulable process : allProcesses) {
        if (process.scheduling().runtime() == this && process.state() == ProcessState.SUSPENDED) {
          fail(process, thrown);
        }
      }
    }
  }

  private void fail(Schedulable process, Throwable thrown) {
    process
        .scheduling()
        .abort(
            ProcessState.ERROR,
            new PluginException(
                "scheduler " + name + " failed: " + Failures.describe(thrown), thrown));
  }

  void close() {
    lock.lock(currentThread());
    try {
      if (policy != null && !closed) {
        call(Executors.callable(policy::close));
      }
    } catch (PluginException e) {
      warn("close", e);
    } finally {
      shutDown();
      lock.unlock();
    }
    lock.disown();
  }

  @SuppressWarnings("GuardedBy") // It does not look into the finally block that unlocks.
  private void shutDown() {
    closed = true;
    timer.close();
    Workers started = workers;
    if (started != null) {
      started.close();
    }
  }
}
