package dev.mortise.run;

import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.Parameter;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Runs every process as soon as it is ready. Past the limit, ready processes wait in line. */
final class Parallel implements SchedulerPolicy {
  private final SchedulerControl control;
  private final long limit;
  private final ReadyLine ready = new ReadyLine();
  private final Set<PluginProcess> running = new HashSet<>();

  Parallel(SchedulerControl control, long limit) {
    this.control = control;
    this.limit = limit;
  }

  @Override
  public boolean detach(PluginProcess process, List<Parameter> parameters) {
    schedule(process, ProcessState.ZOMBIE);
    return true;
  }

  @Override
  public void schedule(PluginProcess process, ProcessState state) {
    if (state != ProcessState.RUNNING) {
      running.remove(process);
      ready.update(process, state);
    }
  }

  @Override
  public void dispatch() {
    while (!ready.isEmpty() && (limit == 0 || running.size() < limit)) {
      PluginProcess next = ready.take();
      running.add(next);
      control.run(next);
    }
  }

  /** At least two, so that on one core a step that blocks does not stop all others. */
  @Override
  public int parallelism() {
    return Math.max(2, Runtime.getRuntime().availableProcessors());
  }

  @Override
  public String print() {
    return "limit "
        + (limit == 0 ? "none" : limit)
        + "; running "
        + running.size()
        + "; ready "
        + ready;
  }
}
