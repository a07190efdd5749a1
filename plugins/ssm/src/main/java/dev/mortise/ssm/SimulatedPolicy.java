package dev.mortise.ssm;

import dev.mortise.api.Context;
import dev.mortise.api.process.ProcessState;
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

  /**
   * A process that is locked cannot say that its work is done, so the clock does not wait for it.
   */
  private final Set<ProcessCarrier> lockedMeanwhile = new HashSet<>();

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
  boolean intercepts(ProcessCarrier carrier, ProcessState state) {
    if (state == ProcessState.WAITING && control.isOffloading(carrier.process)) {
      lockedMeanwhile.remove(carrier);
      offloading.add(carrier);
    } else if (state == ProcessState.LOCKED
        && (offloading.remove(carrier) || offloaded.remove(carrier))) {
      lockedMeanwhile.add(carrier);
    } else if (state == ProcessState.SUSPENDED
        && (offloading.remove(carrier) || lockedMeanwhile.remove(carrier))) {
      return offloaded.add(carrier);
    }
    return false;
  }

  @Override
  void onReady(ProcessCarrier carrier) {
    ready(carrier);
  }

  @Override
  void onGone(ProcessCarrier carrier) {
    lockedMeanwhile.remove(carrier);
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
    long next = hasInput ? core.now() + 1 : nextTime();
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
