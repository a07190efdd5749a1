package dev.mortise.ssm;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import org.jspecify.annotations.Nullable;

/**
 * A variable that routines can wait for, and can write now or after a delay in model time. It has
 * at most one pending delayed write: a new one replaces it, whether that is due earlier or later. A
 * write wakes waiting routines even if the value is unchanged.
 *
 * <p>Only the routines and processes of its own engine or scheduler may write it. Under a
 * scheduler, a write from elsewhere throws {@link PluginException}. Other threads use the {@code
 * post} methods. A write with an invalid delay throws, and changes nothing.
 */
public abstract sealed class ScheduledVariable permits Scheduled, ScheduledLong, PureEvent {
  final EngineCore core;

  /** Its group in the queue of updates, or {@link UpdateQueue#NONE}, and its place in that. */
  int group = UpdateQueue.NONE;

  int index;

  /** Its number in {@link Slots}, or {@link UpdateQueue#NONE}. */
  int slot = UpdateQueue.NONE;

  @Nullable Trigger triggers;

  /** Tells it from other variables of its name in a trace. */
  long traceNumber;

  private final String name;
  private final int epoch;
  private long lastUpdated = ModelTime.NEVER;

  ScheduledVariable(EngineCore core, String name) {
    this.core = core;
    this.name = requireNonNull(name, "name");
    this.epoch = core.epoch;
  }

  /** Returns the time of the last write, or {@link ModelTime#NEVER}. */
  public final long lastUpdated() {
    return lastUpdated;
  }

  /** Returns whether it was written in this instant. */
  public final boolean isUpdatedNow() {
    return lastUpdated == core.now();
  }

  /** Returns when the pending delayed write is due, or {@link ModelTime#NEVER}. */
  public final long pendingTime() {
    return group == UpdateQueue.NONE ? ModelTime.NEVER : core.updates.timeOf(this);
  }

  /**
   * Discards the pending delayed write, if there is one. Merely dropping the variable does not.
   *
   * @throws PluginException FAILURE if the caller may not write this variable
   */
  public final void cancel() {
    checkUsable();
    core.updates.remove(this);
    dropPending();
  }

  /** Makes the pending value the value. */
  abstract void takePending();

  void dropPending() {}

  abstract String printValue();

  final void schedule(long delay) {
    checkUsable();
    long time = core.now() + delay;
    if (delay <= 0 || time < 0 || time == ModelTime.NEVER) {
      throw new PluginException(
          Interruption.INVALID_TIME,
          this
              + " cannot be updated after "
              + delay
              + " ns: "
              + (delay <= 0 ? "the delay must be positive" : "that is past the end of time"));
    }
    core.updates.put(this, time);
  }

  /** Wakes the waiters that rank after a writer; with no writer, all of them. */
  final void written(@Nullable Routine<?> writer) {
    lastUpdated = core.now();
    for (Trigger trigger = triggers; trigger != null; trigger = trigger.next) {
      if (writer == null || core.ranks.precedes(writer.rank(), trigger.routine.rank())) {
        core.makeReady(trigger.routine);
      }
    }
    if (core.tracer != null && !name.isEmpty()) {
      core.tracer.record(name, traceNumber, printValue());
    }
  }

  final void post(Runnable write) {
    core.post(
        () -> {
          if (epoch == core.epoch) {
            cancel();
            write.run();
          }
        });
  }

  final void checkUsable() {
    core.checkAccess();
    if (epoch != core.epoch) {
      throw new PluginException(this + " is from before its engine was reset");
    }
  }

  @Override
  public final String toString() {
    return name.isEmpty() ? "a variable" : "variable " + name;
  }
}
