package dev.mortise.host.lifecycle;

import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.loading.Sharing;
import dev.mortise.host.process.Processes;

/** The parts of one host that carry out a change of its plugins. */
record ChangeParts(
    Settings settings,
    Processes processes,
    EventRegistry events,
    Supervisor supervisor,
    PluginStopper stopper,
    Sharing sharing,
    PluginFactory factory,
    Application application,
    RunningPlugins running,
    Warnings warnings) {
  PluginStarter newStarter() {
    return new PluginStarter(
        processes, events, supervisor, stopper, sharing, warnings, application, running);
  }
}
