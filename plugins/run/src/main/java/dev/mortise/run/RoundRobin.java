package dev.mortise.run;

import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs one process at a time. A process that becomes ready goes to the back of the line. */
final class RoundRobin implements SchedulerPolicy {
  private static final int TICKS_IN_SLICE = 10;

  private final SchedulerControl control;
  private final ReadyLine ready = new ReadyLine();
  private long sliceMillis;
  private @Nullable PluginProcess current;

  /**
   * A switch neither reads the clock nor moves the timer. That ticks while others wait, and a turn
   * counts its ticks.
   */
  private int ticksInTurn;

  private boolean timerSet;

  RoundRobin(SchedulerControl control, long sliceMillis) {
    this.control = control;
    this.sliceMillis = sliceMillis;
  }

  @Override
  public boolean detach(PluginProcess process, List<Parameter> parameters) {
    schedule(process, ProcessState.ZOMBIE);
    return true;
  }

  @Override
  public void schedule(PluginProcess process, ProcessState state) {
    if (state != ProcessState.RUNNING) {
      if (process == current) {
        current = null;
      }
      ready.update(process, state);
    }
  }

  @Override
  public boolean allowsDeferredCallbacks() {
    return true;
  }

  @Override
  public void dispatch() {
    if (current == null && !ready.isEmpty()) {
      current = ready.take();
      ticksInTurn = 0;
      control.run(current);
    }
    if (!timerSet && !ready.isEmpty()) {
      timerSet = true;
      control.setTimer(Duration.ofMillis(sliceMillis).dividedBy(TICKS_IN_SLICE));
    }
  }

  @Override
  public void onTimer() {
    timerSet = false;
    if (current != null && !ready.isEmpty() && ++ticksInTurn >= TICKS_IN_SLICE) {
      current.suspend();
    }
  }

  /** One positive INT sets the slice, in milliseconds. */
  @Override
  public boolean onNotification(List<Parameter> parameters) {
    if (parameters.size() == 1
        && parameters.get(0) instanceof Value value
        && value.type() == BuiltinType.INT
        && !value.isNull()
        && value.asLong() > 0) {
      sliceMillis = value.asLong();
      timerSet = false;
      return true;
    }
    return false;
  }

  @Override
  public String print() {
    return "slice "
        + sliceMillis
        + " ms; running "
        + (current == null ? "none" : current.name())
        + "; ready "
        + ready;
  }
}
