package dev.mortise.host.lifecycle;

import dev.mortise.host.call.Warnings;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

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

  /** Stops plugins whose work in flight has ended. */
  void stop(List<Instance> instances) {
    stop(instances, supervisor);
  }

  /** As {@link #stop(List)}, and shows a watcher the thread of a callback that takes long. */
  void stop(List<Instance> instances, Consumer<Thread> watcher) {
    stop(instances, supervisor.watchedBy(watcher));
  }

  private void stop(List<Instance> instances, Supervisor runner) {
    for (Instance instance : instances) {
      instance.scope().retire();
    }
    if (processes.hasAny()) {
      Eviction.of(processes, Instance.scopes(instances)).terminate();
    }
    List<Instance> reversed = new ArrayList<>(instances);
    Collections.reverse(reversed);
    // Each plugin has two steps, so that its ending goes on if its stop callback fails.
    List<Map.Entry<Instance, Boolean>> steps = new ArrayList<>();
    for (Instance instance : reversed) {
      steps.add(Map.entry(instance, true));
      steps.add(Map.entry(instance, false));
    }
    for (Supervisor.Fault fault : runner.runAll(steps, new Step())) {
      warnings.threw("stopping " + steps.get(fault.index()).getKey().label(), fault.thrown());
    }
    for (Instance instance : reversed) {
      instance.setStage(Instance.Stage.ENDED);
      instance.scope().forget();
    }
  }

  /**
   * Takes the named addresses of stopped plugins out of their queues, unless another version runs.
   */
  void setAsideAddresses(List<Instance> stopped, List<Instance> remaining) {
    Set<String> names = Instance.names(remaining);
    for (Instance instance : stopped) {
      if (!names.contains(instance.name())) {
        events.pluginStopped(instance.name());
      }
    }
  }

  /** For true, stops a plugin; for false, runs the cleanup of its scope. */
  private final class Step implements Supervisor.Job<Map.Entry<Instance, Boolean>> {
    @Override
    public void run(Map.Entry<Instance, Boolean> step) throws Exception {
      Instance instance = step.getKey();
      if (!step.getValue()) {
        instance.scope().end();
        return;
      }
      processes.closeSchedulersOf(instance.scope());
      if (instance.stage() != Instance.Stage.CONFIGURED) {
        instance.enter().stop(instance.context());
      }
    }
  }
}
