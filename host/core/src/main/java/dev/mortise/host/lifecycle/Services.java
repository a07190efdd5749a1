package dev.mortise.host.lifecycle;

import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.loading.Sharing;
import dev.mortise.host.process.Processes;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.value.Reaper;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parts of one host that outlive any plugin. */
public final class Services {
  public final Settings settings;
  public final Warnings warnings;
  public final Processes processes;
  final HostThreads threads = new HostThreads();
  final EventRegistry post;
  final Reaper reaper;
  final Sharing sharing;
  final Supervisor supervisor;
  final Leaks leaks;

  public Services(Settings settings, Warnings warnings, @Nullable HostObserver observer) {
    this.settings = settings;
    this.warnings = warnings;
    this.processes =
        new Processes(
            settings.count(Limit.CALL_DEPTH),
            settings.time(Limit.TURN_MILLIS),
            threads,
            warnings,
            observer);
    this.post = new EventRegistry(processes, settings.count(Limit.EVENTS));
    this.reaper = new Reaper(threads, warnings);
    this.sharing =
        new Sharing(
            settings.application != null ? settings.application : applicationLoader(),
            settings.shared);
    this.supervisor = new Supervisor(threads, processes, settings.time(Limit.LIFECYCLE_MILLIS));
    this.leaks = new Leaks(threads, warnings);
    processes.runs().setHorizon(settings.horizon);
  }

  /**
   * The context class loader, if it sees this very API: an application may sit in a loader below
   * the host's.
   */
  private static ClassLoader applicationLoader() {
    ClassLoader context = Thread.currentThread().getContextClassLoader();
    try {
      if (context != null && context.loadClass(Services.class.getName()) == Services.class) {
        return context;
      }
    } catch (ClassNotFoundException e) {
      // Then it is not the application's.
    }
    return Services.class.getClassLoader();
  }

  void close() {
    processes.close();
    reaper.close();
    List<String> left = threads.join(Duration.ofSeconds(2));
    if (!left.isEmpty()) {
      warnings.warn(
          "plugin code keeps these threads from ending: " + String.join(", ", left), null);
    }
  }
}
