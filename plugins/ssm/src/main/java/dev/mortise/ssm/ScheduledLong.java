package dev.mortise.ssm;

import dev.mortise.api.value.PluginException;
import java.time.Duration;

/** A scheduled variable that holds a {@code long} without boxing it. */
public final class ScheduledLong extends ScheduledVariable {
  private long value;
  private long pending;

  ScheduledLong(EngineCore core, String name, long initial) {
    super(core, name);
    this.value = initial;
  }

  /** Returns the value. */
  public long get() {
    return value;
  }

  /**
   * Writes now, as {@link Scheduled#set} does.
   *
   * @throws PluginException FAILURE if the caller may not write this variable
   */
  public void set(long next) {
    checkUsable();
    value = next;
    written(core.running);
  }

  /**
   * Writes after a delay, and then wakes all waiting routines. This replaces a pending write.
   *
   * @throws PluginException INVALID_TIME if the delay is not positive, or overflows
   */
  public void after(Duration delay, long next) {
    after(ModelTime.nanos(delay), next);
  }

  /**
   * Writes after a delay in nanoseconds, like {@link #after(Duration, long)}.
   *
   * @throws PluginException INVALID_TIME if the delay is not positive, or overflows
   */
  public void after(long delay, long next) {
    schedule(delay);
    pending = next;
  }

  /** Writes from any thread, as {@link Scheduled#post} does. */
  public void post(long next) {
    post(() -> set(next));
  }

  @Override
  void takePending() {
    value = pending;
  }

  @Override
  String printValue() {
    return Long.toString(value);
  }
}
