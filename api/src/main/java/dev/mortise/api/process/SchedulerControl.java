package dev.mortise.api.process;

import dev.mortise.api.value.PluginException;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * The operations with which a {@link SchedulerPolicy} runs its processes. Call them from the
 * policy's callbacks. Elsewhere they throw {@link PluginException}, unless they say that they are
 * safe from any thread. Only the host implements this.
 */
public interface SchedulerControl {
  /** The time of something that will not happen. */
  long NEVER = Long.MAX_VALUE;

  /**
   * Lets a SUSPENDED process run. Does nothing in any other state; a later callback then reports
   * the new state.
   */
  void run(PluginProcess process);

  /**
   * Has the host call {@link SchedulerPolicy#onTimer} after that much real time. A scheduler has
   * one timer, so this replaces an earlier setting.
   */
  void setTimer(Duration delay);

  /** Stops the timer. */
  void cancelTimer();

  /** Asks the host to call {@link SchedulerPolicy#dispatch}. Safe from any thread. */
  void requestDispatch();

  /**
   * Returns a wait that lasts until the policy calls {@link #wake}, for one of this scheduler's
   * processes to await. Its result is the time of waking. Safe from any thread.
   *
   * @param waitingFor describes the wait in statuses
   */
  Awaitable<Long> park(Supplier<String> waitingFor);

  /** Ends a process's {@link #park}. If it is not parked, its next park ends at once. */
  void wake(PluginProcess process);

  /** Returns the earliest time at which a sleep or timeout of a process ends, or {@link #NEVER}. */
  long nextDeadline();

  /** Ends the sleeps and timeouts that are due on the scheduler's clock. */
  void wakeDue();

  /**
   * Returns whether the change that this callback reports was caused from outside this scheduler's
   * processes and callbacks, for example by a thread of the application.
   */
  boolean isInput();

  /**
   * Returns whether this callback has changed or spawned processes that have not yet been reported
   * to the policy. If so, do not advance the clock: {@link SchedulerPolicy#dispatch} will be called
   * again.
   */
  boolean hasUnheardChanges();

  /**
   * Returns whether a process is waiting for work from {@code Context.offload}. A simulated clock
   * should neither advance nor {@link #rest} until that work is done.
   */
  boolean isOffloading(PluginProcess process);

  /**
   * Returns whether a LOCKED process is paused because its plugin is handing its state to the next
   * version. A policy that itself runs plugin code for a process must run none meanwhile. The host
   * calls {@link SchedulerPolicy#dispatch} when the answer changes.
   *
   * @since 0.2.0
   */
  boolean isBeingReplaced(PluginProcess process);

  /**
   * Returns the time limit of this run, past which a scheduler must not advance its own clock;
   * {@link #NEVER} if there is none.
   */
  long horizon();

  /**
   * Returns whether a simulated clock should advance. Normally that is while the host has a process
   * that is not auto-terminated. During an upgrade it is while the upgrade waits for work that
   * needs this clock, so that simulated time does not depend on how long the upgrade takes. The
   * host calls {@link SchedulerPolicy#dispatch} when this becomes true.
   *
   * <p>A true answer holds for one move of the clock, in this callback. So ask just before each
   * move.
   */
  boolean isRunAlive();

  /**
   * Tells the host that this scheduler has nothing more to do within the {@link #horizon}, unless
   * input arrives. The host may then end the run. The statement holds until the next callback.
   *
   * @param nextTime when something would next happen; with {@link #NEVER}, the run ends as stalled
   */
  void rest(long nextTime);

  /** Reports a problem to the application's handler of warnings. Safe from any thread. */
  void warn(String message);

  /**
   * Returns whether the host records a trace, which does not change while it runs. Safe from any
   * thread.
   */
  boolean isTracing();

  /** Records a variable's new value, if the host records a trace. Safe from any thread. */
  void trace(String variable, String value);

  /**
   * Records a value like {@link #trace(String, String)}, for a policy whose variables may share a
   * name. Each variable has its own {@code number}.
   *
   * @since 0.2.0
   */
  default void trace(String variable, long number, String value) {
    trace(variable, value);
  }
}
