package dev.mortise.host.lifecycle;

import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.drain.Drain;
import dev.mortise.host.drain.Obstacle;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.settings.Limit;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Stops all plugins of a host that is closing. Nothing can refuse this. */
final class Shutdown {
  /** Many processes never end by themselves, so they get less time than an upgrade gives them. */
  private static final Duration TIME_FOR_PROCESSES = Duration.ofSeconds(2);

  private final Settings settings;
  private final Processes processes;
  private final Application application;
  private final PluginStopper stopper;
  private final Warnings warnings;

  Shutdown(
      Settings settings,
      Processes processes,
      Application application,
      PluginStopper stopper,
      Warnings warnings) {
    this.settings = settings;
    this.processes = processes;
    this.application = application;
    this.stopper = stopper;
    this.warnings = warnings;
  }

  void stop(List<Instance> running) {
    processes.runs().close();
    application.scope.retire();
    processes.finishLastInstant(TIME_FOR_PROCESSES);
    Set<PluginScope> scopes = Instance.scopes(running);
    try (Drain drain = Drain.beginClose(processes, scopes, settings.time(Limit.DRAIN_MILLIS))) {
      if (processes.hasAny()) {
        drain.finishProcesses(TIME_FOR_PROCESSES);
        Eviction.ofAll(processes).terminate();
      }
      Optional<Obstacle> inside = drain.await();
      if (inside.isPresent()) {
        warnings.warn("the host closes although " + inside.get().description(), null);
      }
      application.connect(PluginRegistry.closed(settings.defaultScheduler));
      for (PluginScope scope : scopes) {
        scope.retire();
      }
      drain.openGate();
      stopper.stop(running);
    }
    stopper.setAsideAddresses(running, List.of());
    application.scope.end();
  }
}
