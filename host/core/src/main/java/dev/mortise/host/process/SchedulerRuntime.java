package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A running scheduler. Its one lock guards the state of all its processes. Changes queue up under
 * the lock, and whoever lets go of it first tells the policy: so callbacks never overlap, arrive in
 * order, and need no thread hop.
 *
 * <p>Processes with no scheduler are in a lane with no policy.
 */
final class SchedulerRuntime {
  static final long ACTIVE = -1;

  final String name;
  final Processes processes;
  final @Nullable DefinedScheduler scheduler;
  final Deadlines deadlines = new Deadlines();
  final SchedulerTimer timer = new SchedulerTimer(this);
  final TurnTracker turns = new TurnTracker(this);

  /** How many processes are attached. */
  final AtomicInteger members = new AtomicInteger();

  /** What the policy last gave to {@link SchedulerControl#rest}, or {@link #ACTIVE}. */
  volatile long restingUntil = ACTIVE;

  private final ReentrantLock lock = new ReentrantLock();
  private final Changes changed = new Changes();
  private @Nullable SchedulerPolicy policy;
  private @Nullable LongSupplier clock;
  private int parallelism = Runtime.getRuntime().availableProcessors() + 1;
  private volatile @Nullable Workers workers;
  private @Nullable ThreadState holder;
  private int holds;
  private int expected;
  private boolean dispatchDue;
  private boolean inCallback;
  private boolean closed;

  SchedulerRuntime(String name, Processes processes, @Nullable DefinedScheduler scheduler) {
    this.name = name;
    this.processes = processes;
    this.scheduler = scheduler;
  }

  /** Called before the lane is published. */
  void adopt(SchedulerPolicy given) {
    clock = given.clock().orElse(null);
    parallelism = Math.max(1, given.parallelism());
    policy = given;
  }

  SchedulerPolicy policy() {
    return requireNonNull(policy);
  }

  boolean hasOwnClock() {
    return clock != null;
  }

  long now() {
    return clock != null ? clock.getAsLong() : processes.wallTime();
  }

  boolean isSerial() {
    return parallelism == 1;
  }

  boolean isClosed() {
    return closed;
  }

  Workers workers() {
    Workers started = workers;
    return started != null ? started : startWorkers();
  }

  private synchronized Workers startWorkers() {
    Workers started = workers;
    if (started == null) {
      started = new Workers(this, processes, parallelism);
      workers = started;
    }
    return started;
  }

  @SuppressWarnings("LockNotBeforeTry") // Callers pair this with unlock.
  void lock(ThreadState seat) {
    if (seat.held != this) {
      lock.lock();
      seat.held = this;
      if (holder != seat) {
        holder = seat;
      }
    }
    holds++;
  }

  void unlock() {
    ThreadState seat = holder();
    if (holds > 1) {
      holds--;
      return;
    }
    try {
      settle(seat);
    } finally {
      holds = 0;
      seat.held = null;
      lock.unlock();
    }
    seat.runDeferred();
  }

  /** Runs an action under the lock: now, or when this thread has let go of another lane. */
  void post(Runnable action) {
    ThreadState seat = processes.seat();
    if (seat.held != null && seat.held != this) {
      seat.deferred.add(() -> post(action));
      return;
    }
    lock(seat);
    try {
      action.run();
    } finally {
      unlock();
    }
  }

  /** The lock alone, which a lane with a policy may take on the lane with none. */
  ReentrantLock bareLock() {
    return lock;
  }

  ThreadState holder() {
    return requireNonNull(holder);
  }

  void defer(Runnable action) {
    holder().deferred.add(action);
  }

  /** As {@link #defer}, for an action that runs code other than the host's. */
  void callOut(Runnable action) {
    holder().callouts.add(action);
  }

  /**
   * Defers work on another lane whose effects come back to this one. Until they have, the policy
   * knows that changes are still to be heard, so model time does not move.
   */
  void deferAndExpect(Runnable action) {
    ThreadState seat = holder();
    expected++;
    Runnable heard =
        () -> {
          expected--;
          dispatchDue = true;
        };
    seat.deferred.add(
        () -> {
          action.run();
          seat.deferred.add(() -> post(heard));
        });
  }

  boolean isInCallback() {
    return lock.isHeldByCurrentThread() && inCallback;
  }

  void report(HostProcess process, ProcessState state) {
    if (policy != null) {
      changed.add(process, state);
    }
  }

  boolean hasUnheardChanges() {
    return !changed.isEmpty() || expected > 0;
  }

  void requestDispatch() {
    dispatchDue = true;
  }

  /** Runs one of the policy's callbacks, raising what it throws. */
  <T extends @Nullable Object> T call(Callable<T> callback) {
    stir();
    inCallback = true;
    try {
      return requireNonNull(scheduler).scope.callUngated(callback);
    } finally {
      inCallback = false;
    }
  }

  void warn(String callback, Throwable thrown) {
    callOut(
        () ->
            processes.warnings.threw("the " + callback + " callback of scheduler " + name, thrown));
  }

  private void stir() {
    dispatchDue = true;
    if (restingUntil != ACTIVE) {
      processes.runs.noteActivity();
      restingUntil = ACTIVE;
    }
  }

  private void settle(ThreadState seat) {
    turns.advance();
    if (policy == null || closed || (changed.isEmpty() && !dispatchDue)) {
      return;
    }
    Thread thread = Thread.currentThread();
    ClassLoader outer = thread.getContextClassLoader();
    thread.setContextClassLoader(requireNonNull(scheduler).scope.loader());
    seat.stack.gainPrivilege();
    inCallback = true;
    try {
      tell(policy);
    } finally {
      inCallback = false;
      seat.stack.dropPrivilege();
      thread.setContextClassLoader(outer);
    }
  }

  private void tell(SchedulerPolicy listener) {
    while (true) {
      stir();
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

  private void tell(SchedulerPolicy listener, HostProcess process, ProcessState state) {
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
  private void failStranded(Throwable thrown) {
    if (turns.isIdle() && changed.isEmpty()) {
      for (HostProcess process : processes.live()) {
        if (process.turn.lane() == this && process.state() == ProcessState.SUSPENDED) {
          fail(process, thrown);
        }
      }
    }
  }

  private void fail(HostProcess process, Throwable thrown) {
    process.turn.abort(
        ProcessState.ERROR,
        new PluginException("scheduler " + name + " failed: " + Failures.describe(thrown), thrown));
  }

  /** Called under the lock. */
  void close() {
    if (policy != null && !closed) {
      try {
        call(
            () -> {
              policy().close();
              return true;
            });
      } catch (PluginException e) {
        warn("close", e);
      }
    }
    closed = true;
    timer.close();
    Workers started = workers;
    if (started != null) {
      started.close();
    }
  }
}
