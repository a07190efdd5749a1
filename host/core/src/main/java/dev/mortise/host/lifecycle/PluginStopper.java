package dev.mortise.host.lifecycle;

import dev.mortise.host.process.Eviction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/**
 * Stops plugins: first their processes, then each of them in reverse, then what they leave behind.
 */
final class PluginStopper {
  private PluginStopper() {}

  /**
   * Stops plugins whose calls have drained.
   *
   * @param remaining the plugins that go on
   */
  static void stop(List<Instance> instances, PluginRegistry remaining, Services services) {
    for (Instance instance : instances) {
      instance.scope.retire();
    }
    if (services.processes.hasAny()) {
      Eviction.of(services.processes, Transaction.scopes(instances)).terminate();
    }
    List<Instance> reversed = new ArrayList<>(instances);
    Collections.reverse(reversed);
    // Each plugin has two steps, so that its ending goes on if its stop callback fails.
    List<Map.Entry<Instance, Boolean>> steps = new ArrayList<>();
    for (Instance instance : reversed) {
      steps.add(Map.entry(instance, true));
      steps.add(Map.entry(instance, false));
    }
    services.supervisor.runAll(
        steps,
        step -> take(step.getKey(), step.getValue(), services),
        (step, thrown) -> services.warnings.threw("stopping " + step.getKey().label(), thrown));
    for (Instance instance : reversed) {
      instance.stage = Instance.Stage.ENDED;
      instance.scope.forget();
      if (remaining.plugin(instance.name()) == null) {
        services.post.pluginGone(instance.name());
      }
    }
  }

  private static void take(Instance instance, boolean isStop, Services services) throws Exception {
    if (!isStop) {
      instance.scope.end();
      return;
    }
    services.processes.closeSchedulersOf(instance.scope);
    if (instance.stage != Instance.Stage.CONFIGURED) {
      instance.enter().stop(instance.context);
    }
  }
}
