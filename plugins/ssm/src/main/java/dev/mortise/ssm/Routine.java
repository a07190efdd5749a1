package dev.mortise.ssm;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Context;
import dev.mortise.api.value.PluginException;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A routine that is written as a state machine, and so needs no thread. Keep its state in fields.
 * The engine calls {@link #step} each time that the routine is woken, and each object runs only
 * once.
 *
 * <p>A step must not block. It says what comes next by calling {@link #await}, {@link #sensitize},
 * {@link #fork} or {@link #leave()}. If it leaves nothing to wait for, the routine sleeps until
 * {@link #activate}.
 *
 * @param <R> its result
 */
public abstract class Routine<R extends @Nullable Object> {
  enum Stage {
    NEW,
    LIVE,
    LEFT,
    FAILED
  }

  Stage stage = Stage.NEW;
  boolean ready;
  boolean leaving;
  @Nullable EngineCore core;
  Ranks.@Nullable Rank rank;
  @Nullable Routine<?> parent;

  /** The children of its last fork, while any of them lives. */
  Routine<?> @Nullable [] children;

  int liveChildren;

  /** What a child threw, until this routine hears of it. */
  @Nullable PluginException interruption;

  /** Under a scheduler, the context of the plugin that forked it. */
  @Nullable Context context;

  private @Nullable Trigger waits;

  /** Whether this step has armed the first of {@link #waits}. Most arm no other. */
  private boolean isFirstArmed;

  /** The last other one that it has armed; the rest are left from the step before. */
  private @Nullable Trigger lastArmed;

  private @Nullable Map<ScheduledVariable, Trigger> sensitivities;
  private @Nullable R result;

  /** Makes a routine, which begins when it is forked or entered. */
  protected Routine() {}

  /** Makes a routine of blocking code with a result. */
  public static <R extends @Nullable Object> Routine<R> blocking(Computation<R> body) {
    return new Blocking<>(requireNonNull(body, "body"));
  }

  /**
   * Blocking code with a result.
   *
   * @param <R> the result
   */
  @FunctionalInterface
  public interface Computation<R extends @Nullable Object> {
    /**
     * Computes the result. It runs as {@link BlockingRoutine#run} does.
     *
     * @throws Exception to cancel its siblings and fail its parent's wait
     */
    R compute(Ssm ssm) throws Exception;
  }

  /**
   * Does one step's work. The engine never calls it at the same time as another routine's step.
   *
   * @throws Exception to end this routine, cancel its siblings and call its parent's {@link
   *     #onInterruption}
   */
  protected abstract void step(Timeline time) throws Exception;

  /**
   * Called instead of {@link #step} when a child has thrown. By default it rethrows the exception.
   *
   * @throws Exception to pass the failure on to this routine's parent
   */
  protected void onInterruption(Timeline time, PluginException interruption) throws Exception {
    throw interruption;
  }

  /**
   * Called when the routine is ended from outside: by a sibling's failure, its parent's end, or a
   * reset.
   */
  protected void onCancel() {}

  /**
   * Runs the next step when this variable is next written. If a step awaits several variables, the
   * first write wakes it.
   *
   * @throws PluginException FAILURE outside this routine's step, or if the variable belongs to
   *     another engine
   */
  protected final void await(ScheduledVariable variable) {
    checkOwn(variable);
    if (waits == null) {
      waits = new Trigger(this);
    }
    if (isFirstArmed) {
      lastArmed = (lastArmed == null ? waits : lastArmed).nextOfRoutine();
      lastArmed.arm(variable);
    } else {
      isFirstArmed = true;
      waits.arm(variable);
    }
  }

  /**
   * Runs a step at every write of a variable, until {@link #desensitize}.
   *
   * @throws PluginException FAILURE outside this routine's step, or if the variable belongs to
   *     another engine
   */
  protected final void sensitize(ScheduledVariable variable) {
    checkOwn(variable);
    if (sensitivities == null) {
      sensitivities = new LinkedHashMap<>();
    }
    sensitivities.computeIfAbsent(variable, unused -> new Trigger(this)).arm(variable);
  }

  /**
   * Undoes {@link #sensitize}.
   *
   * @throws PluginException FAILURE outside this routine's step, or if the variable belongs to
   *     another engine
   */
  protected final void desensitize(ScheduledVariable variable) {
    checkOwn(variable);
    Trigger trigger = sensitivities == null ? null : sensitivities.remove(variable);
    if (trigger != null) {
      trigger.disarm();
    }
  }

  /**
   * Starts child routines in this instant. They take this routine's rank, first child first. Its
   * next step runs when the last child has ended, and until then no write wakes it.
   *
   * @throws PluginException FAILURE outside this routine's step, or if a child has been started
   *     before
   */
  protected final void fork(Routine<?>... routines) {
    checkRunning().tree.fork(this, routines.clone());
  }

  /**
   * Ends the routine, with a result, when this step returns.
   *
   * @throws PluginException FAILURE outside this routine's step, or while it has children
   */
  protected final void leave(R value) {
    leave();
    result = value;
  }

  /**
   * Ends the routine, with a null result, when this step returns.
   *
   * @throws PluginException FAILURE outside this routine's step, or while it has children
   */
  protected final void leave() {
    checkRunning();
    if (liveChildren > 0) {
      throw new PluginException(this + " cannot leave before its children have");
    }
    leaving = true;
  }

  /**
   * Wakes the routine for a step in this instant. Does nothing if it is already due for one, has
   * children, has not begun or has ended.
   */
  public final void activate() {
    if (core != null) {
      core.checkAccess();
      core.makeReady(this);
    }
  }

  /** Returns whether it has forked children that have not all ended. */
  public final boolean hasChildren() {
    return liveChildren > 0;
  }

  /** Returns whether it has left, failed or been cancelled. */
  public final boolean isEnded() {
    return stage == Stage.LEFT || stage == Stage.FAILED;
  }

  /**
   * Returns the result that it gave to {@link #leave(Object)}.
   *
   * @throws PluginException FAILURE if it has not ended, has failed or was cancelled
   */
  @SuppressWarnings(
      "NullAway") // The result is null only if R allows that, or the routine gave none.
  public final R result() {
    if (stage != Stage.LEFT) {
      throw new PluginException(
          this
              + " has no result: it has "
              + (stage == Stage.FAILED ? "failed or been cancelled" : "not left"));
    }
    return result;
  }

  /** Names the routine in reports. By default that is the name of its class. */
  @Override
  public String toString() {
    return "routine " + getClass().getName().substring(getClass().getName().lastIndexOf('.') + 1);
  }

  final Ranks.Rank rank() {
    return requireNonNull(rank);
  }

  /** Disarms the triggers that this step has not armed again. */
  final void endStep() {
    Trigger old =
        isFirstArmed ? requireNonNull(lastArmed == null ? waits : lastArmed).sibling : waits;
    for (; old != null; old = old.sibling) {
      old.disarm();
    }
    isFirstArmed = false;
    lastArmed = null;
  }

  final void disarmAll() {
    isFirstArmed = false;
    endStep();
    waits = null;
    if (sensitivities != null) {
      sensitivities.values().forEach(Trigger::disarm);
      sensitivities = null;
    }
  }

  /** Names the variables that it waits for. Another thread may ask, and then gets a best effort. */
  final List<String> awaited() {
    List<String> names = new ArrayList<>();
    for (Trigger trigger = waits; trigger != null; trigger = trigger.sibling) {
      ScheduledVariable variable = trigger.variable;
      if (variable != null) {
        names.add(variable.toString());
      }
    }
    Map<ScheduledVariable, Trigger> lasting = sensitivities;
    try {
      if (lasting != null) {
        lasting.keySet().forEach(variable -> names.add(variable.toString()));
      }
    } catch (ConcurrentModificationException e) {
      // It is running, and so waits for nothing.
    }
    return names;
  }

  private void checkOwn(ScheduledVariable variable) {
    if (variable.core != checkRunning()) {
      throw new PluginException(variable + " belongs to another engine or scheduler");
    }
    variable.checkUsable();
  }

  private EngineCore checkRunning() {
    if (core == null || core.running != this) {
      throw new PluginException(
          this + " is not running; only its own step can say what it does next");
    }
    return core;
  }
}
