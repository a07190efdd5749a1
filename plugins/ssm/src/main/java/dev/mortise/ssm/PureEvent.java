package dev.mortise.ssm;

import dev.mortise.api.value.PluginException;
import java.time.Duration;

/** A scheduled variable with no value, for use as a signal or a timer. */
public final class PureEvent extends ScheduledVariable {
  PureEvent(EngineCore core, String name) {
    super(core, name);
  }

  /**
   * Fires now, and wakes the waiting routines that rank after the caller.
   *
   * @throws PluginException FAILURE if the caller may not write this variable
   */
  public void set() {
    checkUsable();
    written(core.running);
  }

  /**
   * Fires after a delay, and then wakes all waiting routines. This replaces a pending firing.
   *
   * @throws PluginException INVALID_TIME if the delay is not positive, or overflows
   */
  public void after(Duration delay) {
    schedule(ModelTime.nanos(delay));
  }

  /**
   * Fires after a delay in nanoseconds, like {@link #after(Duration)}.
   *
   * @throws PluginException INVALID_TIME if the delay is not positive, or overflows
   */
  public void after(long delay) {
    schedule(delay);
  }

  /** Fires from any thread, as {@link Scheduled#post} writes. */
  public void post() {
    post(this::set);
  }

  @Override
  void takePending() {}

  @Override
  String printValue() {
    return "";
  }
}
