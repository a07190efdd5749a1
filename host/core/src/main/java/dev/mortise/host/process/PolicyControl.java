package dev.mortise.host.process;

import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.Waitable;
import dev.mortise.host.wait.Waiter;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** What a policy can do to its scheduler. */
final class PolicyControl implements SchedulerControl {
  private final SchedulerRuntime runtime;
  private final Processes processes;

  PolicyControl(SchedulerRuntime runtime, Processes processes) {
    this.runtime = runtime;
    this.processes = processes;
  }

  @Override
  public void run(PluginProcess process) {
    SchedulingState scheduling = schedulingOf(process, "run");
    if (scheduling.runtime() == runtime) {
      scheduling.grant();
    }
  }

  @Override
  @SuppressWarnings("GuardedBy") // A callback holds the lock.
  public void setTimer(Duration delay) {
    checkInCallback("setTimer");
    runtime.setPolicyTimer(Math.max(0, TimeUnit.NANOSECONDS.convert(delay)));
  }

  @Override
  @SuppressWarnings("GuardedBy") // A callback holds the lock.
  public void cancelTimer() {
    checkInCallback("cancelTimer");
    runtime.cancelPolicyTimer();
  }

  @Override
  public void requestDispatch() {
    runtime.currentThread().checkStack();
    runtime.requestDispatch();
  }

  @Override
  public Awaitable<Long> park(Supplier<String> waitingFor) {
    return (Waitable<Long>) waiter -> new Park(waiter, waitingFor);
  }

  @Override
  public void wake(PluginProcess process) {
    SchedulingState scheduling = schedulingOf(process, "wake");
    if (scheduling.runtime() == runtime) {
      scheduling.unpark();
    }
  }

  @Override
  @SuppressWarnings("GuardedBy") // A callback holds the lock.
  public long nextDeadline() {
    checkInCallback("nextDeadline");
    return runtime.deadlines().earliest();
  }

  @Override
  @SuppressWarnings("GuardedBy") // A callback holds the lock.
  public void wakeDue() {
    checkInCallback("wakeDue");
    runtime.deadlines().wakeDue(runtime.now());
  }

  @Override
  public boolean isInput() {
    checkInCallback("isInput");
    ThreadState thread = runtime.lock.holder();
    return !runtime.isOwnThread()
        && !runtime.isWorker(thread)
        && !(thread.kernel() instanceof HostKernel kernel
            && kernel.process().scheduling().runtime() == runtime);
  }

  @Override
  @SuppressWarnings("GuardedBy") // A callback holds the lock.
  public boolean hasUnheardChanges() {
    checkInCallback("hasUnheardChanges");
    return runtime.hasUnheardChanges();
  }

  @Override
  public boolean isOffloading(PluginProcess process) {
    return schedulingOf(process, "isOffloading").isOffloading();
  }

  @Override
  public boolean isBeingReplaced(PluginProcess process) {
    Schedulable.Hold hold = schedulingOf(process, "isBeingReplaced").hold();
    return hold != null && hold.isSealed();
  }

  @Override
  public long horizon() {
    checkInCallback("horizon");
    return processes.runs().horizon();
  }

  @Override
  @SuppressWarnings("GuardedBy") // A callback holds the lock.
  public boolean isRunAlive() {
    checkInCallback("isRunAlive");
    return runtime.mayAdvance();
  }

  @Override
  @SuppressWarnings("GuardedBy") // A callback holds the lock.
  public void rest(long nextTime) {
    checkInCallback("rest");
    runtime.rest(nextTime);
  }

  @Override
  public void warn(String message) {
    String text = "scheduler " + runtime.name() + ": " + message;
    processes.environment().warnSafely(() -> processes.warnings().warn(text, null));
  }

  @Override
  public boolean isTracing() {
    return processes.observation() != null;
  }

  @Override
  public void trace(String variable, String value) {
    trace(variable, 0, value);
  }

  @Override
  public void trace(String variable, long number, String value) {
    Observation observation = processes.observation();
    if (observation != null) {
      observation.variable(runtime, variable, number, value);
    }
  }

  private SchedulingState schedulingOf(PluginProcess process, String operation) {
    checkInCallback(operation);
    return HostProcess.of(process).scheduling();
  }

  private void checkInCallback(String operation) {
    if (!runtime.lock.isInCallback()) {
      throw new PluginException(
          operation + " is only for the callbacks of scheduler " + runtime.name());
    }
  }

  private final class Park extends Blocker<Long> {
    private final Supplier<String> reason;

    Park(Waiter waiter, Supplier<String> reason) {
      super(waiter, Kind.POLICY, NO_TIMEOUT);
      this.reason = reason;
    }

    @Override
    public boolean enlist() {
      if (HostProcess.of(waiter()).scheduling().runtime() != runtime) {
        throw new PluginException(waiter() + " is not attached to " + runtime.name());
      }
      return false;
    }

    @Override
    public Long finish() {
      return waiter().now();
    }

    @Override
    public String describe() {
      return reason.get();
    }
  }
}
