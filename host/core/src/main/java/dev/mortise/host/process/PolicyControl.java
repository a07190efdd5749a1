package dev.mortise.host.process;

import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.value.PluginException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** What a policy can do to its lane. */
final class PolicyControl implements SchedulerControl {
  private final SchedulerRuntime lane;

  PolicyControl(SchedulerRuntime lane) {
    this.lane = lane;
  }

  @Override
  public void run(PluginProcess process) {
    SchedulingState turn = turnOf(process, "run");
    if (turn.lane() == lane) {
      turn.grant();
    }
  }

  @Override
  public void setTimer(Duration delay) {
    checkInCallback("setTimer");
    lane.timer.set(Math.max(0, TimeUnit.NANOSECONDS.convert(delay)));
  }

  @Override
  public void cancelTimer() {
    checkInCallback("cancelTimer");
    lane.timer.cancel();
  }

  @Override
  public void requestDispatch() {
    lane.post(lane::requestDispatch);
  }

  @Override
  public Awaitable<Long> park(Supplier<String> waitingFor) {
    return (Waitable<Long>) process -> new Waits.Park(process, lane, waitingFor);
  }

  @Override
  public void wake(PluginProcess process) {
    SchedulingState turn = turnOf(process, "wake");
    if (turn.lane() == lane) {
      turn.unpark();
    }
  }

  @Override
  public long nextDeadline() {
    checkInCallback("nextDeadline");
    return lane.deadlines.earliest();
  }

  @Override
  public void wakeDue() {
    checkInCallback("wakeDue");
    lane.deadlines.wakeDue(lane.now());
  }

  @Override
  public boolean isInput() {
    checkInCallback("isInput");
    ThreadState seat = lane.holder();
    HostKernel kernel = seat.kernel;
    return !lane.timer.isCurrentThread()
        && seat.worksFor != lane
        && (kernel == null || kernel.process().turn.lane() != lane);
  }

  @Override
  public boolean hasUnheardChanges() {
    checkInCallback("hasUnheardChanges");
    return lane.hasUnheardChanges();
  }

  @Override
  public boolean isOffloading(PluginProcess process) {
    return turnOf(process, "isOffloading").waiting() instanceof Waits.Offload;
  }

  @Override
  public long horizon() {
    checkInCallback("horizon");
    return lane.processes.runs.horizon();
  }

  @Override
  public boolean isRunAlive() {
    checkInCallback("isRunAlive");
    return lane.processes.runs.isAlive();
  }

  @Override
  public void rest(long nextTime) {
    checkInCallback("rest");
    lane.restingUntil = Math.max(0, nextTime);
    lane.defer(lane.processes.runs::changed);
  }

  @Override
  public void warn(String message) {
    lane.processes.outsideLanes(
        () -> lane.processes.warnings.warn("scheduler " + lane.name + ": " + message, null));
  }

  @Override
  public boolean isTracing() {
    return lane.processes.observation != null;
  }

  @Override
  public void trace(String variable, String value) {
    Observation observation = lane.processes.observation;
    if (observation != null) {
      observation.variable(lane, variable, value);
    }
  }

  private SchedulingState turnOf(PluginProcess process, String operation) {
    checkInCallback(operation);
    return HostProcess.of(process).turn;
  }

  private void checkInCallback(String operation) {
    if (!lane.isInCallback()) {
      throw new PluginException(operation + " is only for the callbacks of scheduler " + lane.name);
    }
  }
}
