package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.event.Event;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.ProcessWork;
import dev.mortise.host.call.Termination;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.Joiners;
import dev.mortise.host.wait.ProcessLocks;
import dev.mortise.host.wait.Signals;
import dev.mortise.host.wait.Waitable;
import dev.mortise.host.wait.Waiter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A process, as plugins see it and as its kernels use it to wait. */
public final class HostProcess extends Schedulable implements ProcessLocks.Lockable {
  /** What a process needs of its host. */
  interface Registry {
    ProcessLocks locks();

    HostThreads threads();

    Warnings warnings();

    /** Runs an action that warns, on a thread that no scheduler needs. */
    void queueWarning(Runnable warn);

    void observe(PluginProcess process, ProcessState state, SchedulerRuntime runtime);

    /** Hears that a process is about to end. Called under its scheduler's lock. */
    void ending(boolean keptRunAlive);

    /** Hears that the end of a process has been told to all. */
    void ended(Schedulable process, boolean keptRunAlive, boolean withFailure);
  }

  private final Registry registry;
  private final long number;
  private final String name;
  private final boolean keepsRunAlive;
  private final ProcessWork work;
  private final SchedulingState scheduling;
  private final Kernels kernels;
  private final Signals signals = new Signals();

  /** Takes the process's result, and its failure in place of a warning. */
  private final @Nullable Submission<?> submission;

  /** Written by whoever has the turn. Other threads get a best effort. */
  private @Nullable Blocker<?> currentWait;

  private volatile boolean isUnwinding;
  private volatile boolean isLeftBehind;

  @GuardedBy("this")
  private @Nullable Set<Guard> guards;

  @GuardedBy("this")
  private @Nullable Joiners joiners;

  HostProcess(
      Registry registry,
      SchedulerRuntime unattached,
      long number,
      String name,
      ProcessWork work,
      boolean keepsRunAlive,
      @Nullable DefinedSequencer sequencer,
      @Nullable Submission<?> submission) {
    this.registry = registry;
    this.number = number;
    this.name = requireNonNull(name, "name");
    this.work = work;
    this.keepsRunAlive = keepsRunAlive;
    this.submission = submission;
    this.scheduling = new SchedulingState(this, unattached);
    this.kernels = new Kernels(this, sequencer, registry.warnings());
  }

  static HostProcess of(Object process) {
    if (process instanceof HostProcess own) {
      return own;
    }
    throw new PluginException(process + " is not a process of the host");
  }

  /** Returns a number that rises in order of creation. */
  long number() {
    return number;
  }

  boolean keepsRunAlive() {
    return keepsRunAlive;
  }

  /** Returns whether the host has given up waiting for it to end. */
  boolean isLeftBehind() {
    return isLeftBehind;
  }

  void leaveBehind() {
    isLeftBehind = true;
  }

  Kernels kernels() {
    return kernels;
  }

  HostThreads threads() {
    return registry.threads();
  }

  @Override
  SchedulingState scheduling() {
    return scheduling;
  }

  @Override
  public ProcessWork work() {
    return work;
  }

  @Override
  public Signals signals() {
    return signals;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public ProcessState state() {
    ProcessState state = scheduling.state();
    return state == ProcessState.SUSPENDED && seemsToOffload() ? ProcessState.WAITING : state;
  }

  private boolean seemsToOffload() {
    return scheduling.isOffloadHidden() && !scheduling.runtime().lock.isInCallback();
  }

  @Override
  public Optional<String> waitingFor() {
    ProcessState now = state();
    Blocker<?> blocker = currentWait;
    if (blocker != null && (!blocker.isOver() || seemsToOffload())) {
      return Optional.of(blocker.describe());
    }
    if (scheduling.isStray()) {
      return Optional.of("its own code, which is blocked and has lost the turn");
    }
    return now == ProcessState.SUSPENDED && scheduler().isEmpty()
        ? Optional.of("a scheduler")
        : Optional.empty();
  }

  @Override
  public Optional<PluginException> failure() {
    return state().isEnded()
        ? Optional.ofNullable(scheduling.failure())
            .map(work.owner().stacks().secrets()::hideInFailure)
        : Optional.empty();
  }

  @Override
  public Optional<Scheduler> scheduler() {
    return state().isEnded()
        ? Optional.empty()
        : Optional.ofNullable(scheduling.runtime().lock.scheduler());
  }

  @Override
  public void suspend() {
    checkStack();
    scheduling.suspend();
  }

  @Override
  public void terminate() {
    checkStack();
    scheduling.abort(ProcessState.ZOMBIE, null);
  }

  @Override
  public void interrupt(Interruption interruption) {
    checkStack();
    signals.add(new PluginException(interruption, this + " was interrupted"), false);
    scheduling.endNotifiableWait();
  }

  @Override
  public void sendNotification() {
    checkStack();
    signals.addNotification();
    scheduling.endNotifiableWait();
  }

  private void checkStack() {
    scheduling.runtime().currentThread().checkStack();
  }

  @Override
  public synchronized Awaitable<ProcessState> join() {
    if (joiners == null) {
      joiners = new Joiners(this);
    }
    return joiners;
  }

  @Override
  public Awaitable<Optional<Guard>> lock() {
    return (Waitable<Optional<Guard>>) requester -> registry.locks().claim(requester, this);
  }

  @Override
  public void reviewLocks(@Nullable Waiter requester) {
    SchedulerRuntime theirs = requester == null ? null : of(requester).scheduling.runtime();
    if (theirs == null || theirs == scheduling.runtime()) {
      scheduling.review();
    } else {
      theirs.deferAndExpect(scheduling::review);
    }
  }

  @Override
  boolean isClaimed() {
    return registry.locks().isClaimed(this);
  }

  @Override
  void grantClaim() {
    registry.locks().grant(this);
  }

  @Override
  public boolean attachKernel(Kernel kernel, Parameter... parameters) {
    checkOwned("attach a kernel to");
    return kernels.attach(kernel, List.of(parameters));
  }

  @Override
  public boolean detachKernel(Kernel kernel, Parameter... parameters) {
    checkOwned("detach a kernel from");
    return kernels.detach(kernel, List.of(parameters));
  }

  @Override
  public String printSequencer() {
    checkOwned("print the sequencer of");
    return kernels.print();
  }

  /** Returns the kernel that a thread runs; raises FAILURE, naming the action, if it runs none. */
  static HostKernel kernelOf(ThreadState thread, String action) {
    if (!(thread.currentKernel() instanceof HostKernel kernel)) {
      throw new PluginException(
          "only a kernel can "
              + action
              + "; run this in a process, with context.spawn or host.submit");
    }
    thread.checkStack();
    return kernel;
  }

  /** Returns the current process, which must be this one or have locked it. */
  HostProcess checkOwned(String action) {
    HostProcess current =
        kernelOf(scheduling.runtime().currentThread(), action + " a process").process();
    if (current != this && !registry.locks().holds(current, this)) {
      throw new PluginException(current + " must lock " + this + " to " + action + " it");
    }
    return current;
  }

  /** Raises what has been sent to the process. Called at its safe points. */
  void raisePending() {
    raiseTermination();
    PluginException interruption = signals.poll();
    if (interruption != null) {
      throw interruption;
    }
  }

  void raiseTermination() {
    if (scheduling.isEnding()) {
      isUnwinding = true;
      throw new Termination();
    }
  }

  /** Notes a safe point that is no wait. */
  void pause(ThreadState thread) {
    if (!work.isCall(thread.stack().depth())) {
      work.pause();
    }
  }

  /**
   * Begins a wait. The process must then wait for it, and {@link #finish} it.
   *
   * @param ended the wait that this step began by finishing, if it did
   */
  <T extends @Nullable Object> Blocker<T> enlist(
      Awaitable<T> awaitable, boolean isSoft, @Nullable Blocker<?> ended, ThreadState thread) {
    if (!(awaitable instanceof Waitable<T> waitable)) {
      throw new PluginException(awaitable + " is not a wait that the host has described");
    }
    raisePending();
    SchedulerRuntime runtime = scheduling.runtime();
    if (!runtime.hasPolicy()) {
      throw new PluginException(this + " has no scheduler; attach it to one before it waits");
    }
    // An upgrade tells by the object whether a process has stayed in one wait.
    Blocker<T> blocker =
        ended != null && work.owner().stacks().gate() == null
            ? waitable.beginAfter(ended)
            : waitable.begin(this);
    if (blocker.timeout() > 0) {
      blocker.setDeadline(LongMath.saturatedAdd(runtime.now(), blocker.timeout()));
      if (blocker.deadline() == SchedulerControl.NEVER) {
        throw new PluginException(
            Interruption.INVALID_TIME,
            "a wait of " + blocker.timeout() + " ns would end past the end of time");
      }
    }
    begin(blocker);
    // A hard check with no timeout does not wait: it is how a worker collects a batch.
    if (blocker.kind().isRest() && (isSoft || blocker.timeout() != 0)) {
      if (!work.isCall(thread.stack().depth())) {
        work.rest();
      }
    } else if (blocker.kind() == Blocker.Kind.POLICY && !work.isCall(thread.stack().depth())) {
      work.park();
    }
    return blocker;
  }

  <T extends @Nullable Object> Blocker<T> begin(Blocker<T> blocker) {
    if (blocker.enlist()) {
      blocker.markOver();
    }
    currentWait = blocker;
    return blocker;
  }

  <T extends @Nullable Object> T finish(Blocker<T> blocker, ThreadState thread) {
    try {
      raisePending();
      blocker.raiseFailure();
      if (submission != null && !submission.mayFinishWait()) {
        terminate();
        raiseTermination();
      }
    } catch (PluginException | Termination e) {
      withdraw();
      throw e;
    }
    currentWait = null;
    T result = blocker.finish();
    int depth = thread.stack().depth();
    if (result instanceof Optional<?> taken
        && blocker.kind() == Blocker.Kind.EVENT
        && taken.orElse(null) instanceof Event event) {
      work.beginEvent(depth);
      work.owner().stacks().noteGiven(event.payload());
    } else if (blocker.kind().isRest() && !work.isCall(depth)) {
      work.wake();
    }
    return result;
  }

  @Override
  public @Nullable Blocker<?> currentWait() {
    return currentWait;
  }

  void withdraw() {
    Blocker<?> blocker = currentWait;
    currentWait = null;
    if (blocker != null) {
      blocker.withdraw();
    }
  }

  @Override
  public void signal(Blocker<?> blocker) {
    scheduling.signal(blocker);
  }

  @Override
  public long now() {
    return scheduling.runtime().now();
  }

  @Override
  public synchronized Guard guard(Runnable release) {
    if (guards == null) {
      guards = new LinkedHashSet<>();
    }
    Guard guard =
        new Guard() {
          @Override
          public void close() {
            checkStack();
            if (forget(this)) {
              release.run();
            }
          }

          @Override
          public String toString() {
            return "guard of " + HostProcess.this;
          }
        };
    guards.add(guard);
    return guard;
  }

  private synchronized boolean forget(Guard guard) {
    return guards != null && guards.remove(guard);
  }

  @Override
  boolean isInCall() {
    return kernels.isInCall();
  }

  @Override
  void resume(ThreadState caller) {
    kernels.resume(caller);
  }

  @Override
  @Nullable ThreadState runningThread() {
    return kernels.runningThread();
  }

  @Override
  boolean hasThreadToUnwind() {
    return kernels.threadToUnwind() != null;
  }

  @Override
  boolean isUnwinding() {
    return isUnwinding;
  }

  @Override
  void windUp() {
    kernels.windUp();
  }

  @Override
  void observe(ProcessState state) {
    registry.observe(this, state, scheduling.runtime());
  }

  @Override
  void beforeEnd() {
    registry.ending(keepsRunAlive);
    withdraw();
    List<Guard> open;
    synchronized (this) {
      open = guards == null ? List.of() : List.copyOf(guards);
    }
    for (Guard guard : open) {
      guard.close();
    }
  }

  @Override
  void afterEnd(ThreadState caller) {
    Joiners waiting;
    synchronized (this) {
      waiting = joiners;
    }
    if (waiting != null) {
      waiting.wake();
    }
    registry.locks().ended(this);
    if (kernels.sequencer() == null && (submission != null || scheduling.failure() == null)) {
      caller.defer(this::report);
    } else {
      caller.callOut(this::report);
    }
  }

  private void report() {
    kernels.close();
    PluginException failure = scheduling.failure();
    if (submission != null) {
      submission.deliver(this, () -> registry.ended(this, keepsRunAlive, false));
      return;
    }
    if (failure == null) {
      registry.ended(this, keepsRunAlive, false);
      return;
    }
    String ending = this + " ended as " + state() + ": " + Failures.describe(failure);
    work.owner().setProcessFailure(ending);
    registry.queueWarning(
        () -> {
          registry.warnings().warn(ending, failure);
          registry.ended(this, keepsRunAlive, true);
        });
  }

  @Override
  public String toString() {
    PluginScope owner = work.owner();
    return "process '" + name + "'" + (owner.isApplication() ? "" : " of plugin " + owner.name());
  }
}
