package dev.mortise.ssm;

/**
 * Reads model time and creates scheduled variables. A variable's name appears in traces and in
 * reports of who waits for what, and may be empty. Only this package implements this.
 */
public interface Timeline {
  /** Returns the time of the current instant, in nanoseconds. */
  long now();

  /** Creates a variable. Its initial value does not count as a write. */
  <T> Scheduled<T> newVariable(String name, T initial);

  /** Makes a variable whose values are never boxed. */
  ScheduledLong newLong(String name, long initial);

  /** Makes a variable that has no value. */
  PureEvent newEvent(String name);
}
