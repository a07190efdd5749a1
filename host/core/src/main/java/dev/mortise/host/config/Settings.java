package dev.mortise.host.config;

import dev.mortise.api.Plugin;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.host.framework.PluginFramework;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.settings.Isolation;
import dev.mortise.host.settings.Limit;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** All that the builder and the configuration file can set. A host has its own copy. */
public final class Settings {
  public final Set<Path> folders = new LinkedHashSet<>();

  /** For each folder, who named it. */
  public final Map<Path, String> folderOrigins = new HashMap<>();

  /** JARs and sub-folders that count as absent. Belongs to one check, so it is not copied. */
  public final Set<Path> leftOut = new LinkedHashSet<>();

  /** Those of the folders whose plugins run in JVMs of their own. */
  public final Map<Path, Isolation> isolated = new HashMap<>();

  public final Set<String> shared = new LinkedHashSet<>();

  /** Packages that only the plugins in the host's JVM see. */
  public final List<String> sharedLocally = new ArrayList<>();

  /** Takes a plugin's name and a line that its JVM has printed; null for the standard streams. */
  public @Nullable BiConsumer<String, String> isolatedOutput;

  public final Set<String> disabled = new LinkedHashSet<>();
  public final Set<String> exclusive = new LinkedHashSet<>();
  public final List<Plugin> instances = new ArrayList<>();
  public final List<PluginFramework<?>> frameworks = new ArrayList<>();

  /** In a running host, guarded by the change lock. */
  public final List<OptionLayer> optionLayers = new ArrayList<>();

  /** The configuration files that are read again, and the files that they refer to. Thread-safe. */
  public final Set<Path> configFiles = ConcurrentHashMap.newKeySet();

  /** Belongs to one host, so it is not copied. */
  public final Secrets secrets = new Secrets();

  public @Nullable Path dataRoot;
  Path defaultDataRoot = Path.of("data");
  public final List<ProcessSetting> processes = new ArrayList<>();
  public String defaultScheduler = "run.roundrobin";

  /** Where the default scheduler was chosen; null if it was not. */
  public @Nullable String schedulerOrigin;

  public @Nullable Path lockFile;
  public @Nullable ClassLoader application;
  public boolean watch;
  public long horizon = SchedulerControl.NEVER;

  private final Map<Limit, Long> limits = new HashMap<>();

  public Settings copy() {
    Settings copy = new Settings();
    copy.folders.addAll(folders);
    copy.folderOrigins.putAll(folderOrigins);
    copy.isolated.putAll(isolated);
    copy.shared.addAll(shared);
    copy.sharedLocally.addAll(sharedLocally);
    copy.isolatedOutput = isolatedOutput;
    copy.disabled.addAll(disabled);
    copy.exclusive.addAll(exclusive);
    copy.instances.addAll(instances);
    copy.frameworks.addAll(frameworks);
    copy.optionLayers.addAll(optionLayers);
    copy.configFiles.addAll(configFiles);
    copy.dataRoot = dataRoot;
    copy.defaultDataRoot = defaultDataRoot;
    copy.processes.addAll(processes);
    copy.defaultScheduler = defaultScheduler;
    copy.schedulerOrigin = schedulerOrigin;
    copy.lockFile = lockFile;
    copy.application = application;
    copy.watch = watch;
    copy.horizon = horizon;
    copy.limits.putAll(limits);
    return copy;
  }

  /** Returns each option as the last layer that has it sets it. */
  public Map<String, OptionSetting> options() {
    return merge(optionLayers);
  }

  public static Map<String, OptionSetting> merge(List<OptionLayer> layers) {
    Map<String, OptionSetting> options = new LinkedHashMap<>();
    for (OptionLayer layer : layers) {
      // The order decides between two spellings of one option.
      options.keySet().removeAll(layer.options().keySet());
      options.putAll(layer.options());
    }
    return options;
  }

  /** Returns the folder that holds the plugins' data folders. */
  public Path effectiveDataRoot() {
    return (dataRoot != null ? dataRoot : defaultDataRoot).toAbsolutePath();
  }

  public void addFolder(Path folder, String origin) {
    Path absolute = folder.toAbsolutePath().normalize();
    folders.add(absolute);
    folderOrigins.putIfAbsent(absolute, origin);
  }

  /** Adds a folder that is isolated, even if it is also named as an ordinary one. */
  public void addIsolatedFolder(Path folder, Isolation isolation, String origin) {
    addFolder(folder, origin);
    isolated.put(folder.toAbsolutePath().normalize(), isolation);
  }

  /** Returns how a JAR or a folder of JARs is isolated; null if it is not. */
  public @Nullable Isolation isolationOf(Path source) {
    return isolated.get(source.getParent());
  }

  public static boolean isPackageName(String name) {
    return name.matches("[\\p{L}_$][\\p{L}\\p{N}_$]*+(\\.[\\p{L}_$][\\p{L}\\p{N}_$]*+)*+");
  }

  public void share(String name) {
    shared.add(checkedPackage(name));
  }

  public static String checkedPackage(String name) {
    if (!isPackageName(name)) {
      throw new ConfigurationException(
          "'" + name + "' is not a package; a share covers its sub-packages with no wildcard");
    }
    return name;
  }

  public void setLimit(Limit limit, long value) {
    if (value < 1) {
      throw new ConfigurationException(
          "the limit " + limit.key() + " must be at least 1, not " + value);
    }
    limits.put(limit, value);
  }

  public long limit(Limit limit) {
    return limits.getOrDefault(limit, limit.defaultValue());
  }

  public int count(Limit limit) {
    return (int) Math.min(Integer.MAX_VALUE, limit(limit));
  }

  /** Returns at most a century, which is as good as more, and fits a deadline in nanoseconds. */
  public Duration time(Limit limit) {
    return Duration.ofMillis(Math.min(limit(limit), Duration.ofDays(36_525).toMillis()));
  }
}
