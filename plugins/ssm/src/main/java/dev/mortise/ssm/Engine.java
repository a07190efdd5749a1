package dev.mortise.ssm;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * Runs routines in model time with no host. The caller advances time with {@link #tick}:
 *
 * <pre>{@code
 * try (Engine engine = new Engine()) {
 *   PureEvent alarm = engine.newEvent("alarm");
 *   alarm.after(Duration.ofHours(8));
 *   engine.enter(ssm -> ssm.await(alarm));
 *   while (engine.tick()) {
 *     System.out.println(engine.now());
 *   }
 * }
 * }</pre>
 *
 * <p>Only one thread at a time may use an engine. The variables' {@code post} methods are safe from
 * any thread.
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
   * Creates an engine at time 0. If one instant takes more than {@code maxSteps} steps, the engine
   * takes it for an endless loop and fails the routine that is next.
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

  /**
   * Adds a top-level routine, ranked after all others, which runs in the next tick.
   *
   * @throws PluginException FAILURE if the routine has been started before
   */
  public <R extends @Nullable Object> Routine<R> enter(Routine<R> routine) {
    core.tree.enter(routine);
    core.makeReady(routine);
    return routine;
  }

  /** Adds blocking code as a top-level routine, like {@link #enter(Routine)}. */
  public Routine<?> enter(BlockingRoutine routine) {
    return enter(Ssm.routineOf(routine));
  }

  /** Returns the time of the earliest delayed write, or {@link ModelTime#NEVER}. */
  public long nextEventTime() {
    return core.updates.earliest();
  }

  /** Returns whether a routine is ready to run in this instant. */
  public boolean isActive() {
    return core.peekReady() != null;
  }

  /**
   * Moves the clock forward and begins an instant, so that the caller can write input to variables.
   * Such a write wakes all the variable's waiters. The next {@link #tick} finishes that instant.
   *
   * @throws PluginException INVALID_TIME unless the time is after now and before NEVER; NOT_READY
   *     if a delayed write is due earlier; FAILURE if a routine calls it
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
   * Runs one instant. That is the current one if it is unfinished. Otherwise it is the next
   * nanosecond if input has been posted, or else the time of the earliest delayed write.
   *
   * @return false if there was nothing to run
   * @throws PluginException what a top-level routine threw, in which case the next tick goes on
   *     with the instant; FAILURE if a routine calls it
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
   * Cancels every routine, delayed write and input, and sets the time to 0. Variables from before
   * the reset can no longer be written.
   *
   * @throws PluginException FAILURE if a routine calls it
   */
  public void reset() {
    checkOutsideRoutines("reset");
    core.reset();
    inputs.clear();
    instantOpen = false;
  }

  /** Calls {@link #reset}, which also ends the threads of blocking routines. */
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
