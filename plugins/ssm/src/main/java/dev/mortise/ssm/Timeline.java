package dev.mortise.ssm;

/**
 * Model time, and the variables that live in it. A variable with a name appears in traces and in
 * reports of who waits for what; the name may be empty. Only this package implements this.
 */
public interface Timeline {
  /** Returns the time of the current instant. */
  long now();

  /** Makes a variable. That is no write. */
  <T> Scheduled<T> newVariable(String name, T initial);

  /** Makes a variable whose values are never boxed. */
  ScheduledLong newLong(String name, long initial);

  /** Makes a variable that has no value. */
  PureEvent newEvent(String name);
}
