package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import com.google.common.math.LongMath;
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
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Termination;
import dev.mortise.host.status.ProcessStatus;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A process, as plugins see it and as its kernels use it to wait. */
public final class HostProcess implements PluginProcess {
  final Processes processes;
  final long number;
  final PluginScope owner;
  final boolean keepsRunAlive;
  final SchedulingState turn;
  final Kernels kernels;
  final Signals signals = new Signals();

  /** Takes the process's failure in place of a warning. */
  private final @Nullable Consumer<HostProcess> onEnd;

  private final String name;
  private @Nullable Blocker<?> unfinished;
  private @Nullable Set<HeldGuard> guards;
  private @Nullable WaitLine<Blocker<?>> joiners;

  HostProcess(
      Processes processes,
      PluginScope owner,
      String name,
      boolean keepsRunAlive,
      @Nullable DefinedSequencer sequencer,
      @Nullable Consumer<HostProcess> onEnd) {
    this.processes = processes;
    this.number = processes.nextNumber();
    this.owner = owner;
    this.name = requireNonNull(name, "name");
    this.keepsRunAlive = keepsRunAlive;
    this.onEnd = onEnd;
    this.turn = new SchedulingState(this, processes.limbo);
    this.kernels = new Kernels(this, sequencer);
  }

  static HostProcess of(PluginProcess process) {
    if (process instanceof HostProcess own) {
      return own;
    }
    throw new PluginException(process + " is not a process of the host");
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public ProcessState state() {
    return turn.state();
  }

  @Override
  public Optional<String> waitingFor() {
    ProcessState now = state();
    Blocker<?> blocker = unfinished;
    if (blocker != null && !blocker.over) {
      return Optional.of(blocker.describe());
    }
    return now == ProcessState.SUSPENDED && scheduler().isEmpty()
        ? Optional.of("a scheduler")
        : Optional.empty();
  }

  @Override
  public Optional<PluginException> failure() {
    return state().isEnded() ? Optional.ofNullable(turn.failure()) : Optional.empty();
  }

  @Override
  public Optional<Scheduler> scheduler() {
    return state().isEnded() ? Optional.empty() : Optional.ofNullable(turn.lane().scheduler);
  }

  @Override
  public void suspend() {
    turn.post(turn::suspend);
  }

  @Override
  public void terminate() {
    turn.post(() -> turn.abort(ProcessState.ZOMBIE, null));
  }

  @Override
  public void interrupt(Interruption interruption) {
    signals.add(new PluginException(interruption, this + " was interrupted"), false);
    turn.post(turn::endNotifiableWait);
  }

  @Override
  public void sendNotification() {
    signals.addNotification();
    turn.post(turn::endNotifiableWait);
  }

  @Override
  public Awaitable<ProcessState> join() {
    return (Waitable<ProcessState>) joiner -> new Waits.Join(joiner, this);
  }

  @Override
  public Awaitable<Optional<Guard>> lock() {
    return (Waitable<Optional<Guard>>) requester -> processes.ownership.claim(requester, this);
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

  /** Returns the current process, which must be this one or have locked it. */
  HostProcess checkOwned(String action) {
    HostProcess current = processes.currentKernel(action + " a process").process();
    if (current != this && !processes.ownership.holds(current, this)) {
      throw new PluginException(current + " must lock " + this + " to " + action + " it");
    }
    return current;
  }

  /** Returns whether an event wait that begins now is one that notifications end. */
  public boolean acceptsNotifications() {
    return signals.isAccepting();
  }

  public void takeNotification() {
    signals.takeNotification();
  }

  /** Raises what has been sent to the process. Called at its safe points. */
  void raisePending() {
    if (turn.isEnding()) {
      throw new Termination();
    }
    PluginException interruption = signals.poll();
    if (interruption != null) {
      throw interruption;
    }
  }

  /** Begins a wait. The process must then wait for it, and {@link #finish} it. */
  <T extends @Nullable Object> Blocker<T> enlist(Awaitable<T> awaitable) {
    if (!(awaitable instanceof Waitable<T> waitable)) {
      throw new PluginException(awaitable + " is not a wait that the host has described");
    }
    raisePending();
    SchedulerRuntime lane = turn.lane();
    if (lane.scheduler == null) {
      throw new PluginException(this + " has no scheduler; attach it to one before it waits");
    }
    Blocker<T> blocker = waitable.begin(this);
    if (blocker.timeout > 0) {
      blocker.deadline = LongMath.saturatedAdd(lane.now(), blocker.timeout);
      if (blocker.deadline == SchedulerControl.NEVER) {
        throw new PluginException(
            Interruption.INVALID_TIME,
            "a wait of " + blocker.timeout + " ns would end past the end of time");
      }
    }
    if (blocker.enlist()) {
      blocker.markOver();
    }
    unfinished = blocker;
    return blocker;
  }

  <T extends @Nullable Object> T finish(Blocker<T> blocker) {
    try {
      raisePending();
    } catch (PluginException | Termination e) {
      withdraw();
      throw e;
    }
    unfinished = null;
    return blocker.finish();
  }

  /** Returns the wait that has been enlisted and not finished. Other threads get a best effort. */
  @Nullable Blocker<?> unfinishedWait() {
    return unfinished;
  }

  void withdraw() {
    Blocker<?> blocker = unfinished;
    unfinished = null;
    if (blocker != null) {
      blocker.withdraw();
    }
  }

  synchronized Guard guard(Runnable release) {
    if (guards == null) {
      guards = new LinkedHashSet<>();
    }
    HeldGuard guard = new HeldGuard(this, release);
    guards.add(guard);
    return guard;
  }

  synchronized boolean forget(HeldGuard guard) {
    return guards != null && guards.remove(guard);
  }

  synchronized WaitLine<Blocker<?>> joiners() {
    if (joiners == null) {
      joiners = new WaitLine<>();
    }
    return joiners;
  }

  /** Gives up all that an ending process holds. */
  void letGo() {
    withdraw();
    List<HeldGuard> open;
    synchronized (this) {
      open = guards == null ? List.of() : List.copyOf(guards);
    }
    for (HeldGuard guard : open) {
      guard.close();
    }
  }

  /** Tells those who wait for the end. Called under the lane's lock. */
  void ended(SchedulerRuntime lane) {
    List<Blocker<?>> waiting;
    synchronized (this) {
      waiting = joiners == null ? List.of() : joiners.pollAll();
    }
    for (Blocker<?> joiner : waiting) {
      joiner.signal();
    }
    processes.ownership.ended(this);

    if (onEnd == null && turn.failure() == null && kernels.sequencer() == null) {
      lane.defer(this::report);
    } else {
      lane.callOut(this::report);
    }
  }

  private void report() {
    kernels.close();
    PluginException failure = turn.failure();
    if (onEnd != null) {
      onEnd.accept(this);
    } else if (failure != null) {
      processes.warnings.warn(
          this + " ended as " + state() + ": " + Failures.describe(failure), failure);
    }
    processes.forget(this, failure != null && onEnd == null);
  }

  ProcessStatus status() {
    record Status(
        String name,
        Optional<String> plugin,
        Optional<String> scheduler,
        ProcessState state,
        Optional<String> waitingFor,
        String label)
        implements ProcessStatus {
      @Override
      public String toString() {
        return label + waitingFor.map(what -> " waits for " + what).orElse(" is " + state);
      }
    }
    Optional<String> plugin = Optional.of(owner.name()).filter(owned -> !owned.isEmpty());
    return new Status(
        name, plugin, scheduler().map(Scheduler::name), state(), waitingFor(), toString());
  }

  @Override
  public String toString() {
    return "process '" + name + "'" + (owner.name().isEmpty() ? "" : " of plugin " + owner.name());
  }
}
