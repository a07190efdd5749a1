package dev.mortise.spring;

import dev.mortise.host.HostBuilder;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.settings.Isolation;
import dev.mortise.host.settings.Limit;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Applies the properties to a builder. */
final class HostSettings {
  private static final Path DEFAULT_FOLDER = Path.of("plugins");

  private HostSettings() {}

  static void apply(MortiseProperties properties, HostBuilder builder) {
    ifSet(properties.config(), file -> builder.config(Path.of(file)));
    addFolders(properties, builder);
    ifSet(properties.watch(), builder::watch);
    properties.disabled().forEach(builder::disable);
    properties.exclusive().forEach(builder::exclusive);
    properties.share().forEach(builder::share);
    ifSet(properties.scheduler(), builder::defaultScheduler);
    ifSet(properties.lock(), file -> builder.lockFile(Path.of(file)));
    ifSet(properties.data(), folder -> builder.dataRoot(Path.of(folder)));
    addOptions(properties.options(), builder);
    addProcesses(properties.processes(), builder);
    setLimits(properties.limits(), builder);
  }

  private static void addFolders(MortiseProperties properties, HostBuilder builder) {
    properties.folders().forEach(folder -> builder.pluginFolder(Path.of(folder)));
    for (int i = 0; i < properties.isolated().size(); i++) {
      MortiseProperties.IsolatedFolder isolated = properties.isolated().get(i);
      String name = "mortise.isolated[" + i + "]";
      builder.isolatedFolder(
          Path.of(required(isolated.folder(), name + ".folder")), isolationOf(isolated, name));
    }
    if (properties.folders().isEmpty()
        && properties.isolated().isEmpty()
        && properties.config() == null
        && (Files.isDirectory(DEFAULT_FOLDER) || Boolean.TRUE.equals(properties.watch()))) {
      builder.pluginFolder(DEFAULT_FOLDER);
    }
  }

  private static Isolation isolationOf(MortiseProperties.IsolatedFolder given, String name) {
    try {
      Isolation isolation = Isolation.defaults().withJvmOptions(given.jvmOptions());
      if (given.heap() != null) {
        isolation = isolation.withHeap(given.heap());
      }
      return given.callMillis() == null
          ? isolation
          : isolation.withCallLimit(Duration.ofMillis(given.callMillis()));
    } catch (ConfigurationException e) {
      throw new ConfigurationException(name + ": " + e.reason());
    }
  }

  /**
   * One option can be there in two spellings. The binder lists that of the source with the higher
   * precedence first, and the builder takes the last.
   */
  private static void addOptions(Map<String, Map<String, String>> options, HostBuilder builder) {
    List<Map.Entry<String, String>> all = new ArrayList<>();
    options.forEach(
        (plugin, entries) ->
            entries.forEach((entry, text) -> all.add(Map.entry(plugin + "." + entry, text))));
    Collections.reverse(all);
    for (Map.Entry<String, String> option : all) {
      builder.relaxedOption(option.getKey(), option.getValue(), "mortise.options");
    }
  }

  private static void addProcesses(
      List<MortiseProperties.StartedProcess> processes, HostBuilder builder) {
    for (int i = 0; i < processes.size(); i++) {
      MortiseProperties.StartedProcess process = processes.get(i);
      String function = required(process.function(), "mortise.processes[" + i + "].function");
      if (process.scheduler() == null) {
        builder.processFromText(function, process.arguments());
      } else {
        builder.processFromTextOn(process.scheduler(), function, process.arguments());
      }
    }
  }

  private static void setLimits(MortiseProperties.Limits limits, HostBuilder builder) {
    ifSet(limits.callDepth(), value -> builder.limit(Limit.CALL_DEPTH, value));
    ifSet(limits.events(), value -> builder.limit(Limit.EVENTS, value));
    ifSet(limits.jarBytes(), value -> builder.limit(Limit.JAR_BYTES, value));
    ifSet(limits.entryBytes(), value -> builder.limit(Limit.ENTRY_BYTES, value));
    ifSet(limits.drainMillis(), value -> builder.limit(Limit.DRAIN_MILLIS, value));
    ifSet(limits.lifecycleMillis(), value -> builder.limit(Limit.LIFECYCLE_MILLIS, value));
    ifSet(limits.turnMillis(), value -> builder.limit(Limit.TURN_MILLIS, value));
  }

  private static <T> T required(@Nullable T value, String property) {
    if (value == null) {
      throw new ConfigurationException(property + " is missing");
    }
    return value;
  }

  private static <T> void ifSet(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }
}
