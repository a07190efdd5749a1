package dev.mortise.host.lifecycle;

import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.drain.Drain;
import dev.mortise.host.drain.Obstacle;
import dev.mortise.host.isolation.Children;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.value.Reaper;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Stops the plugins of a host that is closing, and then its threads. Nothing can refuse this. */
final class Shutdown {
  /** Many processes never end by themselves, so they get less time than an upgrade gives them. */
  private static final Duration TIME_FOR_PROCESSES = Duration.ofSeconds(2);

  private final Settings settings;
  private final Processes processes;
  private final Application application;
  private final PluginStopper stopper;
  private final Warnings warnings;
  private final HostThreads threads;
  private final Reaper reaper;
  private final @Nullable Children children;

  Shutdown(ChangeParts parts, HostThreads threads, Reaper reaper, @Nullable Children children) {
    this.settings = parts.settings();
    this.processes = parts.processes();
    this.application = parts.application();
    this.stopper = parts.stopper();
    this.warnings = parts.warnings();
    this.threads = threads;
    this.reaper = reaper;
    this.children = children;
  }

  void stop(List<Instance> running) {
    processes.runs().close();
    application.scope.retire();
    processes.finishLastInstant(TIME_FOR_PROCESSES);
    boolean isDrained = false;
    if (isIdle()) {
      // Most hosts close with nothing in flight, and need not load the classes of a drain.
      retire(running);
      isDrained = isIdle();
    }
    if (isDrained) {
      stopper.stop(running);
    } else {
      drainAndStop(running);
    }
    stopper.setAsideAddresses(running, List.of());
    application.serve(List.of());
    application.scope.end();
  }

  private boolean isIdle() {
    return processes.stacks().areAllEmpty() && !processes.hasAny();
  }

  private void drainAndStop(List<Instance> running) {
    Duration limit = settings.time(Limit.DRAIN_MILLIS);
    try (Drain drain = Drain.beginClose(processes, Instance.scopes(running), limit)) {
      if (processes.hasAny()) {
        for (Obstacle guarded : drain.finishProcesses(TIME_FOR_PROCESSES)) {
          warnings.warn("the host closes although " + guarded.describeTermination(), null);
        }
        Eviction.ofAll(processes).terminate();
      }
      Optional<Obstacle> inside = drain.await();
      if (inside.isPresent()) {
        warnings.warn("the host closes although " + inside.get().description(), null);
      }
      retire(running);
      drain.openGate();
      stopper.stop(running);
    }
  }

  private void retire(List<Instance> running) {
    application.connect(PluginRegistry.closed(settings.defaultScheduler));
    for (Instance instance : running) {
      instance.scope().retire();
    }
  }

  /** Closes what outlives the plugins. Runs once, without the change lock. */
  void closeServices() {
    if (children != null) {
      children.close();
    }
    processes.close();
    reaper.close();
    Preloader.awaitEnd();
    List<String> left = threads.join(Duration.ofSeconds(2));
    if (!left.isEmpty()) {
      warnings.warn(
          "plugin code keeps these threads from ending: " + String.join(", ", left), null);
    }
  }
}
