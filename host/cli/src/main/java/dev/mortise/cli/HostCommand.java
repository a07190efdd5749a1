package dev.mortise.cli;

import static java.util.Objects.requireNonNullElse;

import dev.mortise.cli.install.Deployment;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.config.ConfigFile;
import dev.mortise.host.config.Settings;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.settings.Isolation;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that loads plugins. */
abstract class HostCommand extends BaseCommand {
  private static final Path DEFAULT_CONFIG = Path.of("mortise.json");
  private static final Path DEFAULT_FOLDER = Path.of("plugins");

  @Option(
      names = "--plugins",
      paramLabel = "DIR",
      description = "A folder of plugins; may be repeated.%nDefault: ./plugins.")
  List<Path> folders = new ArrayList<>();

  @Option(
      names = "--isolated",
      paramLabel = "DIR",
      description = "A folder of plugins that each run in a JVM of their own; may be repeated.")
  List<Path> isolated = new ArrayList<>();

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The configuration.%nDefault: ./mortise.json, if it exists.")
  @Nullable Path config;

  @Option(
      names = "--set",
      paramLabel = "plugin.option=VALUE",
      description = "Sets an option, overriding the configuration.")
  List<String> options = new ArrayList<>();

  @Option(
      names = "--lock",
      paramLabel = "FILE",
      description = "The lock file. Default: mortise.lock beside the configuration, if it exists.")
  @Nullable Path lock;

  private final Settings configured = new Settings();

  /** Returns whether a folder may still be made while the command runs. */
  boolean watches() {
    return configured.watch;
  }

  final HostBuilder builder(Output output) {
    HostBuilder builder = Host.builder().onWarning(output::warning);
    Path file = config != null ? config : Files.exists(DEFAULT_CONFIG) ? DEFAULT_CONFIG : null;
    if (file != null) {
      ConfigFile.read(file, configured);
      // The builder reads its own, and they may be large.
      configured.optionLayers.clear();
      builder.config(file);
    }
    folders.forEach(folder -> builder.pluginFolder(existing(folder)));
    isolated.forEach(folder -> builder.isolatedFolder(existing(folder)));
    if (namesNoFolder() && (watches() || Files.exists(DEFAULT_FOLDER))) {
      builder.pluginFolder(DEFAULT_FOLDER);
    }
    for (String option : options) {
      int equals = option.indexOf('=');
      if (equals < 0) {
        throw new ConfigurationException(
            "--set " + option + " has no value; write plugin.option=value");
      }
      builder.option(option.substring(0, equals), option.substring(equals + 1));
    }
    if (lock != null || Files.exists(lockFile())) {
      builder.lockFile(lockFile());
    }
    return builder;
  }

  private boolean namesNoFolder() {
    return folders.isEmpty() && isolated.isEmpty() && configured.folders.isEmpty();
  }

  /** Explains a missing function, if the command was run where there are no plugins. */
  final void noteIfNoFolder(Output output) {
    if (namesNoFolder() && !Files.exists(DEFAULT_FOLDER)) {
      output.note("there is no folder ./plugins; name another with --plugins DIR");
    }
  }

  private Path existing(Path folder) {
    if (!Files.exists(folder) && !watches()) {
      throw new ConfigurationException("the plugin folder " + folder + " does not exist");
    }
    return folder;
  }

  /**
   * Describes the folders for a command that changes them. Those of the command line come first.
   */
  final Deployment deployment(Output output) {
    if (config != null || Files.exists(DEFAULT_CONFIG)) {
      ConfigFile.read(requireNonNullElse(config, DEFAULT_CONFIG), configured);
    }
    List<Path> all = new ArrayList<>(folders);
    for (Path folder : isolated) {
      all.add(folder);
      configured.isolated.putIfAbsent(folder.toAbsolutePath().normalize(), Isolation.defaults());
    }
    all.addAll(configured.folders);
    boolean isLocked = lock != null || configured.lockFile != null || Files.exists(lockFile());
    return new Deployment(
        all.isEmpty() ? List.of(DEFAULT_FOLDER) : all,
        isLocked ? lockFile() : null,
        configured,
        () -> builder(output),
        output::note);
  }

  /** Returns what the configuration file says, once {@link #builder} has read it. */
  final Settings configured() {
    return configured;
  }

  final boolean configuresProcesses() {
    return !configured.processes.isEmpty();
  }

  final Path lockFile() {
    return lock != null
        ? lock
        : requireNonNullElse(
            configured.lockFile,
            requireNonNullElse(config, DEFAULT_CONFIG).resolveSibling("mortise.lock"));
  }
}
