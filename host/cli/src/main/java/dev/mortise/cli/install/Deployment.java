package dev.mortise.cli.install;

import dev.mortise.host.HostBuilder;
import dev.mortise.host.config.Settings;
import dev.mortise.host.settings.Isolation;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The plugin folders that a command changes, and how a host would load them.
 *
 * @param folders at least one; new plugins go into the first
 * @param lockFile the lock file, if one is in force
 * @param settings what the configuration file says
 * @param host describes a host on these folders, anew each time
 * @param notes takes progress and warnings, on any thread
 */
public record Deployment(
    List<Path> folders,
    @Nullable Path lockFile,
    Settings settings,
    Supplier<HostBuilder> host,
    Consumer<String> notes) {
  /** Makes the paths absolute, as a host's are. */
  public Deployment {
    folders = folders.stream().map(folder -> folder.toAbsolutePath().normalize()).toList();
    lockFile = lockFile == null ? null : lockFile.toAbsolutePath().normalize();
  }

  Path target() {
    return folders.get(0);
  }

  /** Describes a host with one more folder, whose plugins run where those of the target would. */
  HostBuilder hostWith(Path folder) {
    Isolation isolation = settings.isolated.get(target());
    return isolation == null
        ? host.get().pluginFolder(folder)
        : host.get().isolatedFolder(folder, isolation);
  }

  void warn(String message) {
    notes.accept("warning: " + message.replace("\n", "\n  "));
  }
}
