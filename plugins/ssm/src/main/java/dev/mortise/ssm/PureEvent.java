package dev.mortise.ssm;

import java.time.Duration;

/** A scheduled variable with no value: it only happens. */
public final class PureEvent extends ScheduledVariable {
  PureEvent(EngineCore core, String name) {
    super(core, name);
  }

  /** Happens now, as {@link Scheduled#set}. */
  public void set() {
    checkUsable();
    written(core.running);
  }

  /** Happens after a delay, which wakes all waiters. */
  public void after(Duration delay) {
    schedule(ModelTime.nanos(delay));
  }

  /** Happens after a delay in nanoseconds. */
  public void after(long delay) {
    schedule(delay);
  }

  /** As {@link Scheduled#post}. */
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
