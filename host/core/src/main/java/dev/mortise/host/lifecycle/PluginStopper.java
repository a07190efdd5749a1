package dev.mortise.host.lifecycle;

import dev.mortise.host.call.Warnings;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * Stops plugins: first their processes, then each of them in reverse, then what they leave behind.
 */
final class PluginStopper {
  private final Processes processes;
  private final Supervisor supervisor;
  private final EventRegistry events;
  private final Warnings warnings;

  PluginStopper(
      Processes processes, Supervisor supervisor, EventRegistry events, Warnings warnings) {
    this.processes = processes;
    this.supervisor = supervisor;
    this.events = events;
    this.warnings = warnings;
  }

  /**
   * Stops plugins whose calls have drained.
   *
   * @param remaining the plugins that go on
   */
  void stop(List<Instance> instances, PluginRegistry remaining) {
    for (Instance instance : instances) {
      instance.scope().retire();
    }
    if (processes.hasAny()) {
      Eviction.of(processes, Transaction.scopes(instances)).terminate();
    }
    List<Instance> reversed = new ArrayList<>(instances);
    Collections.reverse(reversed);
    // Each plugin has two steps, so that its ending goes on if its stop callback fails.
    List<Map.Entry<Instance, Boolean>> steps = new ArrayList<>();
    for (Instance instance : reversed) {
      steps.add(Map.entry(instance, true));
      steps.add(Map.entry(instance, false));
    }
    supervisor.runAll(
        steps,
        step -> take(step.getKey(), step.getValue()),
        (step, thrown) -> warnings.threw("stopping " + step.getKey().label(), thrown));
    for (Instance instance : reversed) {
      instance.setStage(Instance.Stage.ENDED);
      instance.scope().forget();
      if (remaining.plugin(instance.name()) == null) {
        events.pluginGone(instance.name());
      }
    }
  }

  private void take(Instance instance, boolean isStop) throws Exception {
    if (!isStop) {
      instance.scope().end();
      return;
    }
    processes.closeSchedulersOf(instance.scope());
    if (instance.stage() != Instance.Stage.CONFIGURED) {
      instance.enter().stop(instance.context());
    }
  }
}
