package dev.mortise.api.process;

import dev.mortise.api.value.Parameter;
import java.util.List;
import java.util.Optional;
import java.util.function.LongSupplier;

/**
 * The code of a scheduler: it hears what happens to its processes, and says which of them run.
 *
 * <p>Callbacks never overlap and arrive in order, so a policy needs no lock. Each runs on the
 * thread that caused it, the timer's on the scheduler's own thread; keep them short. What one
 * throws is reported, and the scheduler lives on.
 */
public interface SchedulerPolicy {
  /**
   * Takes a process, or refuses it by returning false or throwing. Its state follows in {@link
   * #schedule}.
   */
  default boolean attach(PluginProcess process, List<Parameter> parameters) {
    return true;
  }

  /**
   * Gives up a process, or keeps it by returning false. One that has ended comes with no
   * parameters, and cannot be kept.
   */
  default boolean detach(PluginProcess process, List<Parameter> parameters) {
    return true;
  }

  /**
   * Hears each change of a process's state. If this throws for a process that is SUSPENDED, the
   * process ends in ERROR. One that lost its turn while its code was blocked is heard of as WAITING
   * again when it begins a wait.
   */
  void schedule(PluginProcess process, ProcessState state);

  /**
   * Called when every change so far has been heard: the place to choose among all ready processes.
   */
  default void dispatch() {}

  /**
   * Called when the timer has run out. If this throws, the timer is set to the same delay again.
   */
  default void onTimer() {}

  /** Hears a notification, and returns whether it was processed. */
  default boolean onNotification(List<Parameter> parameters) {
    return false;
  }

  /** Describes the scheduler's state. */
  default String print() {
    return "";
  }

  /**
   * Returns the scheduler's own clock, in nanoseconds, which any thread may read. Asked once. The
   * default is wall time since the host started. A scheduler with its own clock ends timeouts
   * itself, with {@link SchedulerControl#nextDeadline} and {@link SchedulerControl#wakeDue}.
   */
  default Optional<LongSupplier> clock() {
    return Optional.empty();
  }

  /**
   * Returns whether the scheduler's own clock keeps pace with the wall clock. If not, the host
   * keeps real durations from deciding the order of turns: a process keeps its turn while it calls
   * an isolated plugin. Asked once, and only of a scheduler with a {@link #clock}.
   *
   * @since 0.2.0
   */
  default boolean followsWallClock() {
    return false;
  }

  /** Returns on how many threads stepped kernels may run at once. Asked once. */
  default int parallelism() {
    return 1;
  }

  /**
   * Returns whether the policy can wait until a step of a stepped kernel ends before it hears of
   * the processes that the step has woken. That makes events cheaper, and suits a policy that runs
   * one process at a time. Those callbacks may then come on another thread. Asked once.
   *
   * @since 0.2.0
   */
  default boolean allowsDeferredCallbacks() {
    return false;
  }

  /** Called last, when the scheduler's plugin stops. No process is attached. */
  default void close() {}
}
