package dev.mortise.ssm;

import java.time.Duration;

/** A scheduled variable of 64 bits. */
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

  /** As {@link Scheduled#set}. */
  public void set(long next) {
    checkUsable();
    value = next;
    written(core.running);
  }

  /** Writes after a delay, which wakes all waiters. */
  public void after(Duration delay, long next) {
    after(ModelTime.nanos(delay), next);
  }

  /** Writes after a delay in nanoseconds. */
  public void after(long delay, long next) {
    schedule(delay);
    pending = next;
  }

  /** As {@link Scheduled#post}. */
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
