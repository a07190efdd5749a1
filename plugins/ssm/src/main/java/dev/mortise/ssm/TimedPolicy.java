package dev.mortise.ssm;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Context;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs processes as routines of an engine. While a process has its turn the engine is that
 * process's, so the callbacks only take notes; the engine is driven when no process runs. Stepped
 * routines run on the scheduler's own thread, never on one that merely caused a callback.
 */
abstract sealed class TimedPolicy implements SchedulerPolicy
    permits SimulatedPolicy, RealtimePolicy {
  /** How many steps run before other threads get a chance at the scheduler. */
  private static final int BATCH = 4096;

  final Context context;
  final SchedulerControl control;
  final EngineCore core;

  private final AtomicLong clock = new AtomicLong();
  private final Map<PluginProcess, ProcessCarrier> carriers = new HashMap<>();
  private final Deque<ProcessCarrier> arrived = new ArrayDeque<>();
  private final Deque<ProcessCarrier> departed = new ArrayDeque<>();
  private final Deque<ProcessCarrier> readied = new ArrayDeque<>();

  /**
   * Those that gave up their turn and were ready again at once. They run after all others that are
   * ready.
   */
  private final List<ProcessCarrier> yielded = new ArrayList<>();

  /** Cancelled processes. Nothing else runs until they have unwound. */
  private final Deque<PluginProcess> unwinding = new ArrayDeque<>();

  /** Processes that are LOCKED. While there are none, no routine can be of one that is replaced. */
  private final Set<ProcessCarrier> locked = new HashSet<>();

  private @Nullable ProcessCarrier current;
  private @Nullable ProcessCarrier lastToRun;

  /** Whether driving has itself added to the queues above. */
  private boolean hasNotes;

  TimedPolicy(Context context, SchedulerControl control, long maxSteps) {
    this.context = context;
    this.control = control;
    this.core = new EngineCore(maxSteps, this::spawn, this::post, control::warn);
    core.accessCheck = this::checkAccess;
    core.tracer = control.isTracing() ? control::trace : null;
  }

  /** Takes an input for a variable. For any thread. */
  abstract void post(Runnable input);

  /**
   * Hears that a process is ready, other than by yielding. Calls {@link #ready} now or in a later
   * instant.
   */
  abstract void onReady(ProcessCarrier carrier);

  /** With nothing ready: begins the next instant, or returns false if that cannot be now. */
  abstract boolean advance(boolean onOwnThread);

  /** Hears a change of state first. Returns true to have the say on when the process runs. */
  boolean intercepts(ProcessCarrier carrier, ProcessState state) {
    return false;
  }

  void onGone(ProcessCarrier carrier) {}

  /** Called when every change so far has been heard, even if a process has the turn. */
  void beforeDriving() {}

  long lateness() {
    return 0;
  }

  @Override
  public final Optional<LongSupplier> clock() {
    return Optional.of(clock::get);
  }

  @Override
  public final boolean attach(PluginProcess process, List<Parameter> parameters) {
    ProcessCarrier carrier = carriers.get(process);
    if (carrier == null) {
      Blocking<?> routine = new Blocking<>(null);
      carrier = new ProcessCarrier(this, routine, process, false);
      routine.carrier = carrier;
      carriers.put(process, carrier);
      arrived.add(carrier);
    }
    carrier.attached = true;
    return true;
  }

  /**
   * A process that carries a forked routine, or waits for children or variables, means nothing
   * elsewhere.
   */
  @Override
  public final boolean detach(PluginProcess process, List<Parameter> parameters) {
    ProcessCarrier carrier = requireNonNull(carriers.get(process));
    if (!process.state().isEnded() && (carrier.isForked || carrier.isParked())) {
      return false;
    }
    carriers.remove(process);
    locked.remove(carrier);
    carrier.attached = false;
    departed.add(carrier);
    onGone(carrier);
    return true;
  }

  @Override
  public final void schedule(PluginProcess process, ProcessState state) {
    if (process.state() == ProcessState.RUNNING) {
      return;
    }
    ProcessCarrier carrier = requireNonNull(carriers.get(process));
    if (state == ProcessState.LOCKED) {
      locked.add(carrier);
    } else if (!locked.isEmpty()) {
      locked.remove(carrier);
    }
    // The step ends now and not at dispatch, since a terminated process may unwind in between.
    if (carrier == current && carrier.launched) {
      endTurn(carrier);
      lastToRun = carrier;
    }
    if (intercepts(carrier, state) || state != ProcessState.SUSPENDED || !carrier.launched) {
      return;
    }
    if (carrier == lastToRun) {
      yielded.add(carrier);
    } else {
      onReady(carrier);
    }
  }

  final void ready(ProcessCarrier carrier) {
    readied.add(carrier);
    hasNotes = true;
  }

  @Override
  public final void dispatch() {
    drive(false);
  }

  @Override
  public final void onTimer() {
    drive(true);
  }

  private void drive(boolean onOwnThread) {
    lastToRun = null;
    beforeDriving();
    if (current != null && !endTurn(current)) {
      return;
    }
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    core.trusted = thread;
    try {
      for (int budget = BATCH; (budget < BATCH && !hasNotes) || takeNotes(); budget--) {
        Routine<?> next = core.peekReady();
        if (next != null && !locked.isEmpty() && isBeingReplaced(next)) {
          return;
        }
        if (budget == 0 || (next != null && !onOwnThread && !(next instanceof Blocking<?>))) {
          control.setTimer(Duration.ZERO);
          return;
        }
        if (next == null && control.hasUnheardChanges()) {
          return;
        }
        if (next != null ? !step(next, thread) : !(readyYielded() || advance(onOwnThread))) {
          return;
        }
      }
    } finally {
      core.trusted = null;
      thread.setContextClassLoader(own);
    }
  }

  /**
   * Returns whether a stepped routine belongs to a process whose plugin is handing its state over.
   * The instant then waits until the process has ended or goes on.
   */
  private boolean isBeingReplaced(Routine<?> routine) {
    Routine<?> owner = routine;
    while (owner != null && !(owner instanceof Blocking<?>)) {
      owner = owner.parent;
    }
    return owner != routine
        && owner instanceof Blocking<?> blocking
        && blocking.carrier instanceof ProcessCarrier carrier
        && (control.isBeingReplaced(carrier.process) || carrier.process.state().isEnded());
  }

  /**
   * Ends the step of the process that had the turn. Returns false if it still has it, or has just
   * got it.
   */
  private boolean endTurn(ProcessCarrier carrier) {
    ProcessState state = carrier.process.state();
    if (!carrier.launched && !state.isEnded()) {
      if (!carrier.attached) {
        return false;
      }
      carrier.launched = true;
      control.run(carrier.process);
      state = carrier.process.state();
    }
    if (state == ProcessState.RUNNING && carrier.attached) {
      return false;
    }
    if (!carrier.launched && carriers.remove(carrier.process) != null) {
      departed.add(carrier);
    }
    current = null;
    core.trusted = Thread.currentThread();
    core.endStep(null);
    core.trusted = null;
    return true;
  }

  /**
   * Brings the engine up to date with the callbacks. Returns false while a cancelled process
   * unwinds.
   */
  private boolean takeNotes() {
    hasNotes = false;
    for (ProcessCarrier carrier; (carrier = arrived.poll()) != null; ) {
      core.tree.enter(carrier.routine);
    }
    for (ProcessCarrier carrier; (carrier = departed.poll()) != null; ) {
      if (!carrier.isForked) {
        core.tree.cancel(carrier.routine);
      } else if (!carrier.routine.isEnded()) {
        core.tree.fail(
            carrier.routine,
            carrier
                .process
                .failure()
                .orElse(new PluginException(Interruption.TERMINATE, carrier + " was terminated")));
      }
    }
    for (ProcessCarrier carrier; (carrier = readied.poll()) != null; ) {
      // It may have run since, and be waiting for something else.
      if (carrier.process.state() == ProcessState.SUSPENDED) {
        core.makeReady(carrier.routine);
      }
    }
    // A terminated process is WAITING only if it is stuck, and has lost its turn for that.
    while (!unwinding.isEmpty()
        && (unwinding.element().state().isEnded()
            || unwinding.element().state() == ProcessState.WAITING)) {
      unwinding.remove();
    }
    return unwinding.isEmpty();
  }

  private boolean readyYielded() {
    if (yielded.isEmpty()) {
      return false;
    }
    yielded.forEach(this::ready);
    yielded.clear();
    return true;
  }

  /** Returns false if a process now has the turn. */
  private boolean step(Routine<?> routine, Thread thread) {
    PluginException endless = core.countStep(routine);
    if (!(routine instanceof Blocking<?> blocking)) {
      ClassLoader loader = routine.getClass().getClassLoader();
      if (thread.getContextClassLoader() != loader) {
        thread.setContextClassLoader(loader);
      }
      core.step(routine, endless);
      return true;
    }
    if (endless != null && blocking.carrier instanceof ProcessCarrier carrier) {
      control.warn(endless.reason());
      carrier.process.interrupt(Interruption.FAILURE);
    }
    if (core.step(routine, null)) {
      return true;
    }
    current = (ProcessCarrier) blocking.carrier;
    return false;
  }

  /**
   * Begins an instant: its input lands, then the updates and timeouts that are due. Returns false
   * if a timeout ended, since its process must be heard of before any routine runs.
   */
  final boolean begin(long time, @Nullable Runnable input) {
    core.moveTo(time);
    clock.setRelease(time);
    if (input != null) {
      input.run();
    }
    core.applyDue();
    if (control.nextDeadline() > time) {
      return true;
    }
    control.wakeDue();
    control.requestDispatch();
    return false;
  }

  final long nextTime() {
    return Math.min(core.updates.earliest(), control.nextDeadline());
  }

  final void awaitEndOf(PluginProcess process) {
    unwinding.add(process);
    hasNotes = true;
  }

  private Carrier spawn(Blocking<?> routine) {
    Context owner = requireNonNull(routine.context);
    PluginProcess process =
        owner
            .newProcess("routine")
            .autoTerminated()
            .kernel(owner.newKernel(unused -> routine.runBody()))
            .start();
    ProcessCarrier carrier = new ProcessCarrier(this, routine, process, true);
    carriers.put(process, carrier);
    return carrier;
  }

  private void checkAccess() {
    Optional<PluginProcess> process = context.currentProcess();
    if (process.isPresent() && process.get().state() != ProcessState.RUNNING) {
      // It was blocked, and has lost its turn. It gets that back here.
      context.checkpoint();
    }
    Optional<Scheduler> scheduler = process.flatMap(PluginProcess::scheduler);
    if (scheduler.isEmpty() || scheduler.get().policy(SchedulerPolicy.class) != this) {
      throw new PluginException(
          "a scheduled variable is used outside its scheduler's processes; from there, use post");
    }
  }

  @Override
  public String print() {
    return "time "
        + clock.get()
        + " ns; "
        + carriers.size()
        + " processes; "
        + core.updates.size()
        + " pending updates";
  }
}
