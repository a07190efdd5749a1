package dev.mortise.ssm;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The core of the engine: time, pending updates and ready routines. A step can stay open, while a
 * process of the host has its turn, so whoever drives this takes one step at a time.
 */
final class EngineCore implements Timeline {
  static final long DEFAULT_MAX_STEPS = 10_000_000;

  final UpdateQueue updates = new UpdateQueue();
  final Ranks ranks = new Ranks();
  final RoutineTree tree = new RoutineTree(this);
  final Function<Blocking<?>, Carrier> carriers;
  final Consumer<String> warnings;

  /** Counts resets. */
  int epoch;

  @Nullable Routine<?> running;

  /** Set by a step that is not over when it returns. */
  boolean stepGoesOn;

  /** Hears the values of named variables, each of which has its own number. */
  interface Tracer {
    void record(String variable, long number, String value);
  }

  @Nullable Tracer tracer;
  private long lastTraceNumber;

  /** Under a scheduler: a thread that is known to have the turn, and the check for any other. */
  @Nullable Thread trusted;

  @Nullable Runnable accessCheck;

  private final Consumer<Runnable> inputs;
  private final long maxSteps;
  private final ReadyQueue ready = new ReadyQueue(ranks);

  /**
   * Ranks of routines that ended while ready. They stay in the order until those have left the
   * queue.
   */
  private final List<Ranks.Rank> lingering = new ArrayList<>();

  private long now;
  private long steps;

  EngineCore(
      long maxSteps,
      Function<Blocking<?>, Carrier> carriers,
      Consumer<Runnable> inputs,
      Consumer<String> warnings) {
    this.maxSteps = maxSteps;
    this.carriers = carriers;
    this.inputs = inputs;
    this.warnings = warnings;
  }

  @Override
  public long now() {
    return now;
  }

  @Override
  public <T> Scheduled<T> newVariable(String name, T initial) {
    return traced(new Scheduled<>(this, name, initial), name);
  }

  @Override
  public ScheduledLong newLong(String name, long initial) {
    return traced(new ScheduledLong(this, name, initial), name);
  }

  @Override
  public PureEvent newEvent(String name) {
    return new PureEvent(this, name);
  }

  private <V extends ScheduledVariable> V traced(V variable, String name) {
    if (tracer != null && !name.isEmpty()) {
      variable.traceNumber = ++lastTraceNumber;
      tracer.record(name, variable.traceNumber, variable.printValue());
    }
    return variable;
  }

  void checkAccess() {
    if (accessCheck != null && trusted != Thread.currentThread()) {
      accessCheck.run();
    }
  }

  void post(Runnable input) {
    inputs.accept(input);
  }

  void moveTo(long time) {
    now = time;
    steps = 0;
  }

  /** Makes every update that is due land, before any routine runs. */
  void applyDue() {
    while (updates.earliest() == now) {
      ScheduledVariable variable = updates.takeEarliest();
      variable.takePending();
      variable.written(null);
    }
  }

  void makeReady(Routine<?> routine) {
    if (routine.ready || routine.liveChildren > 0 || routine.stage != Routine.Stage.LIVE) {
      return;
    }
    routine.ready = true;

    ready.add(routine);
  }

  /** Takes an ended routine's rank out of the order. */
  void retire(Routine<?> routine) {
    if (routine.stage == Routine.Stage.LEFT && !routine.ready && lingering.isEmpty()) {
      routine.rank().remove();
    } else {
      lingering.add(routine.rank());
    }
  }

  /** Returns the first ready routine, or null. */
  @Nullable Routine<?> peekReady() {
    while (true) {
      Routine<?> first = ready.peek();
      if (first == null) {
        tidy();
      }
      if (first == null || (first.stage == Routine.Stage.LIVE && first.liveChildren == 0)) {
        return first;
      }
      dequeue(first);
    }
  }

  /** Lets go of what is kept only while routines are ready. */
  private void tidy() {
    updates.forgetTaken();
    if (!lingering.isEmpty()) {
      lingering.forEach(Ranks.Rank::remove);
      lingering.clear();
    }
  }

  private void dequeue(Routine<?> first) {
    first.ready = false;
    ready.remove(first);
  }

  /** Counts a step, and returns the failure for it if the instant has had too many. */
  @Nullable PluginException countStep(Routine<?> routine) {
    if (++steps <= maxSteps) {
      return null;
    }
    steps = 0;
    return new PluginException(
        "the instant at "
            + now
            + " ns does not end: "
            + routine
            + " is still ready after the limit of "
            + maxSteps
            + " steps (ssm.maxSteps)");
  }

  /**
   * Runs a step of the first ready routine. Returns false if it goes on, until {@link #endStep}.
   *
   * @param failure what to end the routine with, in place of its step
   */
  boolean step(Routine<?> first, @Nullable PluginException failure) {
    dequeue(first);
    running = first;
    Throwable thrown = failure;
    try {
      PluginException interruption = first.interruption;
      if (failure != null) {
        first.onCancel();
      } else if (interruption == null) {
        first.step(this);
      } else {
        first.interruption = null;
        first.onInterruption(this, interruption);
      }
    } catch (Throwable e) {
      thrown = e;
    }
    if (stepGoesOn) {
      stepGoesOn = false;
      return false;
    }
    endStep(thrown);
    return true;
  }

  /** Raises the failure of a routine that has no parent. */
  void endStep(@Nullable Throwable thrown) {
    Routine<?> routine = requireNonNull(running);
    running = null;
    routine.endStep();
    Throwable cause =
        thrown == null && routine instanceof Blocking<?> blocking ? blocking.thrown : thrown;
    if (routine.stage != Routine.Stage.LIVE) {
      return;
    }
    if (cause != null) {
      tree.fail(
          routine,
          cause instanceof PluginException failure
              ? failure
              : new PluginException(routine + " threw " + cause, cause));
    } else if (routine.leaving) {
      tree.leave(routine);
    }
  }

  void reset() {
    tree.cancelAll();
    while (updates.size() > 0) {
      updates.takeEarliest().dropPending();
    }
    peekReady();
    moveTo(0);
    epoch++;
  }
}
