package dev.mortise.ssm;

import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;

/** Ties a routine to a process of the host: each of the process's turns is a step. */
final class ProcessCarrier implements Carrier {
  final TimedPolicy policy;
  final Blocking<?> routine;
  final PluginProcess process;

  /** Whether the process was made for a forked routine, and not attached from outside. */
  final boolean isForked;

  /**
   * Whether it has been given its first turn. A process that a callback makes is attached only
   * afterwards.
   */
  boolean launched;

  boolean attached;
  boolean cancelled;

  private final Awaitable<Long> parking;
  private boolean parked;

  ProcessCarrier(TimedPolicy policy, Blocking<?> routine, PluginProcess process, boolean isForked) {
    this.policy = policy;
    this.routine = routine;
    this.process = process;
    this.isForked = isForked;
    this.launched = !isForked;
    this.parking = policy.control.park(() -> RoutineTree.describeWait(routine));
  }

  @Override
  public boolean resume() {
    if (!launched) {
      return false;
    }
    if (parked && process.state() != ProcessState.SUSPENDED) {
      policy.control.wake(process);
    }
    parked = false;
    policy.control.run(process);
    return process.state() != ProcessState.RUNNING;
  }

  boolean isParked() {
    return parked;
  }

  Awaitable<Long> park() {
    parked = true;
    return parking;
  }

  void unpark() {
    parked = false;
  }

  @Override
  public void suspend() {
    policy.context.await(park());
  }

  @Override
  public void cancel() {
    if (isForked && !cancelled && !process.state().isEnded()) {
      cancelled = true;
      policy.awaitEndOf(process);
      process.terminate();
    }
  }

  @Override
  public String toString() {
    return process.toString();
  }
}
