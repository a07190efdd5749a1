package dev.mortise.host.plugin;

import dev.mortise.api.Plugin;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.definition.Declared;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.loading.Provider;
import dev.mortise.host.process.Processes;
import dev.mortise.host.value.Reaper;

/** Makes the instances and contexts of one host. It runs no plugin code. */
public final class InstanceFactory {
  private final Processes processes;
  private final EventRegistry events;
  private final Reaper reaper;
  private final Warnings warnings;
  private final Settings settings;

  public InstanceFactory(
      Processes processes,
      EventRegistry events,
      Reaper reaper,
      Warnings warnings,
      Settings settings) {
    this.processes = processes;
    this.events = events;
    this.reaper = reaper;
    this.warnings = warnings;
    this.settings = settings;
  }

  public Instance newInstance(Bundle bundle, Provider<Plugin> provider) {
    PluginContext context = newContext("unnamed", bundle.loader(), bundle.archive() != null);
    return new Instance(
        bundle, provider, context, new Declared(context.scope(), processes, reaper));
  }

  /** Makes a context with a scope of its own. */
  public PluginContext newContext(String name, ClassLoader loader, boolean hasOwnLoader) {
    return new PluginContext(
        processes.stacks().newScope(name, loader, hasOwnLoader),
        processes,
        events,
        warnings,
        settings);
  }
}
