package dev.mortise.ssm;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * The Sparse Synchronous Model by itself, with no host: its user moves time. One thread at a time
 * may use it, except that variables' {@code post} methods are for any.
 */
public final class Engine implements Timeline, AutoCloseable {
  private final Queue<Runnable> inputs = new ConcurrentLinkedQueue<>();
  private final EngineCore core;

  /** Whether {@link #setNow} has begun an instant that no tick has finished. */
  private boolean instantOpen;

  /** Makes an engine at time 0, in which an instant may take ten million steps. */
  public Engine() {
    this(EngineCore.DEFAULT_MAX_STEPS);
  }

  /**
   * Makes an engine at time 0. Past that many steps in an instant, the routine that is next fails.
   */
  public Engine(long maxSteps) {
    core =
        new EngineCore(
            maxSteps,
            ThreadCarrier::new,
            inputs::add,
            message -> System.getLogger("dev.mortise").log(System.Logger.Level.WARNING, message));
  }

  @Override
  public long now() {
    return core.now();
  }

  @Override
  public <T> Scheduled<T> newVariable(String name, T initial) {
    return core.newVariable(name, initial);
  }

  @Override
  public ScheduledLong newLong(String name, long initial) {
    return core.newLong(name, initial);
  }

  @Override
  public PureEvent newEvent(String name) {
    return core.newEvent(name);
  }

  /** Adds a routine with no parent, ranked after all others, and readies it. */
  public <R extends @Nullable Object> Routine<R> enter(Routine<R> routine) {
    core.tree.enter(routine);
    core.makeReady(routine);
    return routine;
  }

  /** As {@link #enter(Routine)}, for blocking code. */
  public Routine<?> enter(BlockingRoutine routine) {
    return enter(Ssm.routineOf(routine));
  }

  /** Returns the time of the earliest pending update, or NEVER. */
  public long nextEventTime() {
    return core.updates.earliest();
  }

  /** Returns whether a routine is ready. */
  public boolean isActive() {
    return core.peekReady() != null;
  }

  /**
   * Begins an instant at a later time, for input: a write outside any routine wakes all waiters.
   * The next {@link #tick} finishes that instant.
   *
   * @throws PluginException INVALID_TIME unless the time is after now and before NEVER; NOT_READY
   *     if an update is due earlier
   */
  public void setNow(long time) {
    checkOutsideRoutines("setNow");
    if (time <= now() || time == ModelTime.NEVER) {
      throw new PluginException(
          Interruption.INVALID_TIME, "time cannot move from " + now() + " to " + time);
    }
    if (nextEventTime() < time) {
      throw new PluginException(
          Interruption.NOT_READY,
          "time cannot move to " + time + ": an update is due at " + nextEventTime());
    }
    core.moveTo(time);
    instantOpen = true;
  }

  /**
   * Runs one instant: the current one if it is unfinished; else the next nanosecond, for a posted
   * input; else that of the earliest update. Returns false if there was none to run.
   *
   * @throws PluginException what a routine with no parent threw; the next tick goes on with the
   *     instant
   */
  public boolean tick() {
    checkOutsideRoutines("tick");
    if (!instantOpen && !isActive()) {
      if (!inputs.isEmpty()) {
        setNow(now() + 1);
        inputs.remove().run();
      } else if (nextEventTime() == ModelTime.NEVER) {
        return false;
      } else {
        core.moveTo(nextEventTime());
      }
    }
    instantOpen = false;
    core.applyDue();
    for (Routine<?> next = core.peekReady(); next != null; next = core.peekReady()) {
      core.step(next, core.countStep(next));
    }
    return true;
  }

  /**
   * Cancels every routine, update and input, and sets time to 0. Writing to an older variable is
   * then FAILURE.
   */
  public void reset() {
    checkOutsideRoutines("reset");
    core.reset();
    inputs.clear();
    instantOpen = false;
  }

  /** Does as {@link #reset}, which ends the threads of blocking routines. */
  @Override
  public void close() {
    reset();
  }

  private void checkOutsideRoutines(String operation) {
    if (core.running != null) {
      throw new PluginException(core.running + " cannot call " + operation + " on its own engine");
    }
  }
}
