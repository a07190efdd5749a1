package dev.mortise.ssm;

import dev.mortise.api.Context;
import dev.mortise.api.process.SchedulerControl;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Jumps from instant to instant. Nothing that it does depends on the wall clock. */
final class SimulatedPolicy extends TimedPolicy {
  private final Queue<Runnable> inputs = new ConcurrentLinkedQueue<>();

  /**
   * Offloaded work takes no model time, and its processes go on together, so that who was quicker
   * cannot show.
   */
  private final Set<ProcessCarrier> offloading = new HashSet<>();

  private final List<ProcessCarrier> offloaded = new ArrayList<>();

  SimulatedPolicy(Context context, SchedulerControl control, long maxSteps) {
    super(context, control, maxSteps);
  }

  @Override
  void post(Runnable input) {
    inputs.add(input);
    control.requestDispatch();
  }

  @Override
  void onWaiting(ProcessCarrier carrier) {
    if (control.isOffloading(carrier.process)) {
      offloading.add(carrier);
    }
  }

  @Override
  void onReady(ProcessCarrier carrier) {
    if (!offloading.isEmpty() && offloading.remove(carrier)) {
      offloaded.add(carrier);
    } else {
      ready(carrier);
    }
  }

  @Override
  void onGone(ProcessCarrier carrier) {
    offloading.remove(carrier);
  }

  @Override
  boolean advance(boolean onOwnThread) {
    if (!offloading.isEmpty()) {
      return false;
    }
    if (!offloaded.isEmpty()) {
      offloaded.forEach(this::ready);
      offloaded.clear();
      return true;
    }
    boolean hasInput = !inputs.isEmpty();
    long next = hasInput ? instants.now() + 1 : nextTime();
    if (!hasInput && !control.isRunAlive()) {
      return false;
    }
    if (next == ModelTime.NEVER || next > control.horizon()) {
      control.rest(next);
      return false;
    }
    return begin(next, hasInput ? inputs.remove() : null);
  }
}
