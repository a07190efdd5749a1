package dev.mortise.ssm;

import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import java.time.Duration;

/** Model time is a {@code long} of nanoseconds from 0. These are its units. */
public final class ModelTime {
  /** The smallest step of model time. */
  public static final long NANOSECOND = 1;

  /** A thousand nanoseconds. */
  public static final long MICROSECOND = 1000 * NANOSECOND;

  /** A thousand microseconds. */
  public static final long MILLISECOND = 1000 * MICROSECOND;

  /** A thousand milliseconds. */
  public static final long SECOND = 1000 * MILLISECOND;

  /** Sixty seconds. */
  public static final long MINUTE = 60 * SECOND;

  /** Sixty minutes. */
  public static final long HOUR = 60 * MINUTE;

  /** The time of something that has not happened and will not. No instant has it. */
  public static final long NEVER = SchedulerControl.NEVER;

  private ModelTime() {}

  static long nanos(Duration delay) {
    try {
      return delay.toNanos();
    } catch (ArithmeticException e) {
      throw new PluginException(Interruption.INVALID_TIME, delay + " is past the end of time", e);
    }
  }
}
