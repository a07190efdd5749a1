package dev.mortise.api.process;

import dev.mortise.api.value.Parameter;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * The code of a scheduler. The host tells it of each change in its processes, and it lets them run
 * with {@link SchedulerControl#run}. Register it with {@code Definitions.scheduler}.
 *
 * <p>Callbacks never overlap and arrive in order, so a policy needs no lock. Each runs on the
 * thread that caused it, and {@link #onTimer} on the scheduler's own thread. Keep them short. If
 * one throws, the host reports that and the scheduler goes on.
 */
public interface SchedulerPolicy {
  /**
   * Called when a process is offered. Return false, or throw, to refuse it. If it is accepted, a
   * call of {@link #schedule} follows with its state.
   */
  default boolean attach(PluginProcess process, List<Parameter> parameters) {
    return true;
  }

  /**
   * Called when a process is to leave. Return false to keep it. A process that has ended comes with
   * no parameters, and cannot be kept.
   */
  default boolean detach(PluginProcess process, List<Parameter> parameters) {
    return true;
  }

  /**
   * Called for each change of a process's state. SUSPENDED means that it is ready to run. If this
   * method throws for such a process, the process ends in ERROR.
   *
   * <p>A process whose turn the host took away, because its thread was blocked, is reported as
   * WAITING a second time when it begins a wait.
   */
  void schedule(PluginProcess process, ProcessState state);

  /**
   * Called when every change so far has been reported. This is the place to choose among the ready
   * processes.
   */
  default void dispatch() {}

  /**
   * Called when the timer has run out. If this throws, the timer is set to the same delay again.
   */
  default void onTimer() {}

  /**
   * Called for {@link Scheduler#sendNotification}. Returns whether the policy handled the message.
   */
  default boolean onNotification(List<Parameter> parameters) {
    return false;
  }

  /** Describes the scheduler's state. */
  default String print() {
    return "";
  }

  /**
   * Returns the scheduler's own clock, in nanoseconds, which any thread may read. The host asks
   * once. The default is real time since the host started.
   *
   * <p>A scheduler with its own clock ends timeouts itself, with {@link
   * SchedulerControl#nextDeadline} and {@link SchedulerControl#wakeDue}.
   */
  default Optional<LongSupplier> clock() {
    return Optional.empty();
  }

  /**
   * Returns whether the scheduler's own clock keeps pace with real time. If not, the host keeps
   * real durations from changing the order of turns: a process keeps its turn while it calls a
   * plugin in another JVM. The host asks once, and only if the policy has a {@link #clock}.
   *
   * @since 0.2.0
   */
  default boolean followsWallClock() {
    return false;
  }

  /** Returns on how many threads stepped kernels may run at once. The host asks once. */
  default int parallelism() {
    return 1;
  }

  /**
   * Returns whether the host may wait until a step ends before it reports the processes which that
   * step has woken. That makes events cheaper, and suits a policy that runs one process at a time.
   * Those callbacks may then come on another thread. The host asks once.
   *
   * @since 0.2.0
   */
  default boolean allowsDeferredCallbacks() {
    return false;
  }

  /** Called last, when the scheduler's plugin stops. No process is attached. */
  default void close() {}
}
