package dev.mortise.host.lifecycle;

import dev.mortise.api.Health;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.OptionSetting;
import dev.mortise.host.config.Settings;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.isolation.Children;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.ArchiveStore;
import dev.mortise.host.loading.LockFileVerifier;
import dev.mortise.host.loading.Sharing;
import dev.mortise.host.loading.Watcher;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.InstanceFactory;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.plugin.Status;
import dev.mortise.host.plugin.StatusPublisher;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.value.Reaper;
import dev.mortise.host.wiring.Resolver;
import dev.mortise.host.wiring.Wiring;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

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
