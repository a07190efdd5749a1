package dev.mortise.ssm;

import dev.mortise.api.Context;
import dev.mortise.api.process.SchedulerControl;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Begins each instant when the wall clock has reached it. Times count from one origin, so nothing
 * drifts; after an overrun the instants that are due follow each other at once, in order.
 */
final class RealtimePolicy extends TimedPolicy {
  /** Something from outside, with the time at which it came. */
  private record Input(long stamp, Runnable effect, boolean needsOwnInstant) {}

  private final long lateLimit;
  private final Deque<Input> inputs = new ArrayDeque<>();

  /** Processes that one change from outside has readied. They share an instant. */
  private final List<ProcessCarrier> woken = new ArrayList<>();

  private volatile long origin;
  private boolean hasOrigin;
  private long lateness;
  private long worstLateness;
  private boolean warned;

  RealtimePolicy(Context context, SchedulerControl control, long maxSteps, long lateMillis) {
    super(context, control, maxSteps);
    this.lateLimit = TimeUnit.MILLISECONDS.toNanos(lateMillis);
  }

  @Override
  public boolean followsWallClock() {
    return true;
  }

  @Override
  void post(Runnable input) {
    stamp(input, true);
    control.requestDispatch();
  }

  /**
   * Stamps under the queue's lock, so that the queue is in order of time. Time 0 is when the first
   * input came.
   */
  private void stamp(Runnable effect, boolean needsOwnInstant) {
    synchronized (inputs) {
      long wall = System.nanoTime();
      if (!hasOrigin) {
        hasOrigin = true;
        origin = wall;
      }
      inputs.add(new Input(wall - origin, effect, needsOwnInstant));
    }
  }

  @Override
  void onReady(ProcessCarrier carrier) {
    if (control.isInput()) {
      woken.add(carrier);
    } else {
      ready(carrier);
    }
  }

  @Override
  void beforeDriving() {
    if (!woken.isEmpty()) {
      List<ProcessCarrier> together = List.copyOf(woken);
      woken.clear();
      stamp(() -> together.forEach(this::ready), false);
    }
  }

  @Override
  boolean advance(boolean onOwnThread) {
    Input input;
    long wall;
    synchronized (inputs) {
      input = inputs.peek();
      wall = System.nanoTime() - origin;
    }
    long inputTime =
        input == null
            ? ModelTime.NEVER
            : Math.max(input.stamp(), core.now() + (input.needsOwnInstant() ? 1 : 0));
    long next = Math.min(inputTime, nextTime());
    long horizon = control.horizon();
    if (next > horizon && wall >= horizon) {
      control.rest(horizon + 1);
    } else if (Math.min(next, horizon) == ModelTime.NEVER) {
      control.cancelTimer();
    } else if (next > wall || next > horizon || !onOwnThread) {
      control.setTimer(Duration.ofNanos(Math.min(next, horizon) - wall));
    } else {
      noteLateness(wall - next);
      return begin(next, next == inputTime ? takeInput() : null);
    }
    return false;
  }

  private Runnable takeInput() {
    synchronized (inputs) {
      return inputs.remove().effect();
    }
  }

  private void noteLateness(long nanos) {
    lateness = nanos;
    worstLateness = Math.max(worstLateness, nanos);
    if (nanos > lateLimit && !warned) {
      control.warn(
          "running "
              + TimeUnit.NANOSECONDS.toMillis(nanos)
              + " ms late (ssm.lateMillis); it catches up without skipping");
    }
    warned = nanos > lateLimit || (warned && nanos > lateLimit / 2);
  }

  @Override
  long lateness() {
    return lateness;
  }

  @Override
  public String print() {
    return super.print() + "; last lateness " + lateness + " ns; worst " + worstLateness + " ns";
  }
}
