package dev.mortise.host.lifecycle;

import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.isolation.Children;
import dev.mortise.host.loading.ArchiveStore;
import dev.mortise.host.loading.Sharing;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.InstanceFactory;
import dev.mortise.host.plugin.StatusPublisher;
import dev.mortise.host.process.Processes;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.value.Reaper;
import java.util.List;
import java.util.function.Consumer;

/** Constructs the parts of one host. */
public final class Services {
  private final HostThreads threads = new HostThreads();
  private final Settings settings;
  private final Warnings warnings;
  private final Processes processes;
  private final Reaper reaper;
  private final PluginSet plugins;

  public Services(
      Settings settings,
      Warnings warnings,
      List<HostObserver> observers,
      List<Consumer<PluginStatus>> listeners) {
    this.settings = settings;
    this.warnings = warnings;
    this.processes =
        new Processes(
            settings.count(Limit.CALL_DEPTH),
            settings.time(Limit.TURN_MILLIS),
            threads,
            warnings,
            settings.secrets,
            observers);
    processes.runs().setHorizon(settings.horizon);
    this.reaper = new Reaper(threads, warnings);
    this.plugins = newPluginSet(settings, listeners);
  }

  public Settings settings() {
    return settings;
  }

  public PluginSet plugins() {
    return plugins;
  }

  public Processes processes() {
    return processes;
  }

  private PluginSet newPluginSet(Settings settings, List<Consumer<PluginStatus>> listeners) {
    EventRegistry events = new EventRegistry(processes, settings.count(Limit.EVENTS));
    Sharing sharing =
        new Sharing(
            settings.application != null ? settings.application : applicationLoader(),
            settings.shared);
    Supervisor supervisor =
        new Supervisor(threads, processes, settings.time(Limit.LIFECYCLE_MILLIS));
    Leaks leaks = new Leaks(threads, processes, warnings);
    InstanceFactory instances = new InstanceFactory(processes, events, reaper, warnings, settings);
    Application application =
        new Application(
            settings, processes, instances.newContext("", sharing.application(), false), warnings);
    PluginStopper stopper = new PluginStopper(processes, supervisor, events, warnings);
    Children children = null;
    if (!settings.isolated.isEmpty()) {
      children =
          new Children(
              new Children.Parts(settings, sharing, processes, threads, warnings, this::giveUp));
      leaks.beforeSearch(children::collect);
    }
    PluginFactory factory =
        new PluginFactory(settings, sharing, instances, supervisor, leaks, children, warnings);
    RunningPlugins running = new RunningPlugins(settings.disabled);
    ChangeParts parts =
        new ChangeParts(
            settings,
            processes,
            events,
            supervisor,
            stopper,
            sharing,
            factory,
            application,
            running,
            warnings);
    return new PluginSet(
        parts,
        threads,
        new ArchiveStore(settings, threads, warnings),
        new StatusPublisher(warnings, listeners),
        leaks,
        new Shutdown(parts, threads, reaper, children));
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

  private void giveUp(Instance crashed, String reason) {
    plugins.changes().fail(crashed, reason);
  }
}
