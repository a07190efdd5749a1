package dev.mortise.api.process;

import java.time.Duration;
import java.util.function.Supplier;

/**
 * What a {@link SchedulerPolicy} can do. Methods raise FAILURE outside the policy's callbacks,
 * unless they say otherwise. Only the host implements this.
 */
public interface SchedulerControl {
  /** The time of something that will not happen. */
  long NEVER = Long.MAX_VALUE;

  /**
   * Gives a SUSPENDED process its turn. Does nothing in any other state; a later callback then
   * tells the new state.
   */
  void run(PluginProcess process);

  /** Sets the scheduler's one timer to run out after that much wall time. */
  void setTimer(Duration delay);

  /** Stops the timer. */
  void cancelTimer();

  /** Has {@link SchedulerPolicy#dispatch} called. For any thread. */
  void requestDispatch();

  /**
   * Describes a wait, by one of this scheduler's processes, that {@link #wake} ends. Its result is
   * the time of waking. For any thread.
   */
  Awaitable<Long> park(Supplier<String> waitingFor);

  /** Ends a process's {@link #park}, or its next one. */
  void wake(PluginProcess process);

  /** Returns the earliest time at which a sleep or timeout of a process ends, or {@link #NEVER}. */
  long nextDeadline();

  /** Ends the sleeps and timeouts that are due on the scheduler's clock. */
  void wakeDue();

  /**
   * Returns whether the change being heard came from outside this scheduler's processes and
   * callbacks.
   */
  boolean isInput();

  /**
   * Returns whether this callback has caused changes, or spawned processes, that the policy is
   * still to hear of. A clock should not move on before it has; {@link SchedulerPolicy#dispatch}
   * follows.
   */
  boolean hasUnheardChanges();

  /**
   * Returns whether a process is waiting for offloaded work. A clock that jumps should neither move
   * nor {@link #rest} until it is done.
   */
  boolean isOffloading(PluginProcess process);

  /**
   * Returns whether a LOCKED process is held because its plugin is handing its state over. A policy
   * that runs code on behalf of a process, as a stepped SSM routine, must run none meanwhile.
   * {@link SchedulerPolicy#dispatch} is called when this changes.
   *
   * @since 0.2.0
   */
  boolean isBeingReplaced(PluginProcess process);

  /**
   * Returns the last time that a scheduler with its own clock may reach in this run, or {@link
   * #NEVER}.
   */
  long horizon();

  /**
   * Returns whether the host has a process that is not auto-terminated. A clock that jumps should
   * stand still without one. During an upgrade it returns whether work that the upgrade waits for
   * needs this clock, so that model time does not depend on how long the upgrade takes. {@link
   * SchedulerPolicy#dispatch} is called when this becomes true.
   */
  boolean isRunAlive();

  /**
   * Says that, without input, nothing will happen before a time that lies past the {@link
   * #horizon}. This can end a run; with {@link #NEVER}, as stalled. It holds until the next
   * callback.
   */
  void rest(long nextTime);

  /** Reports a problem to the host's user. For any thread. */
  void warn(String message);

  /**
   * Returns whether the host takes a trace, which does not change while it runs. For any thread.
   */
  boolean isTracing();

  /** Records a variable's new value in the host's trace, if one is being taken. For any thread. */
  void trace(String variable, String value);

  /**
   * Records a value like {@link #trace(String, String)}, for a policy whose variables may share a
   * name. Each variable has its own {@code number}.
   */
  default void trace(String variable, long number, String value) {
    trace(variable, value);
  }
}
