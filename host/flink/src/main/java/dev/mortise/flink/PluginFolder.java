package dev.mortise.flink;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.settings.ConfigurationException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.core.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Describes a folder of plugins for a DataStream job. The settings are those of {@code LOAD MODULE
 * mortise}. Not thread-safe. A wrong setting raises {@link ConfigurationException}.
 *
 * @since 0.2.0
 */
public final class PluginFolder {
  private final Path folder;
  private final Map<String, String> options = new HashMap<>();
  private boolean watch;
  private Duration interval = HostSettings.DEFAULT_INTERVAL;
  private @Nullable Path lockFile;
  private @Nullable String dataRoot;

  private PluginFolder(Path folder) {
    this.folder = folder;
  }

  /** Begins with a path, or a URI that Flink's file systems read on the client and the workers. */
  public static PluginFolder at(String location) {
    return new PluginFolder(HostSettings.location(location));
  }

  /** Says whether running tasks follow the folder's changes. By default they do not. */
  public PluginFolder watch(boolean watch) {
    this.watch = watch;
    return this;
  }

  /** Sets the time between two looks at a watched folder, which is otherwise two seconds. */
  public PluginFolder watchInterval(Duration interval) {
    this.interval = requireNonNull(interval, "interval");
    return this;
  }

  /** Refuses every JAR that the lock file at this path or URI does not pin. */
  public PluginFolder lockFile(String location) {
    this.lockFile = HostSettings.location(location);
    return this;
  }

  /**
   * Sets the local folder in which each worker keeps the plugins' data folders. By default it is a
   * temporary one, which is deleted when the host closes.
   */
  public PluginFolder dataRoot(String path) {
    this.dataRoot = requireNonNull(path, "path");
    return this;
  }

  /**
   * Sets the option {@code plugin.entry}. Each worker expands {@code ${env:NAME}} and {@code
   * ${file:/path}} in the text. A secret must be given in one of those forms.
   */
  public PluginFolder option(String option, String text) {
    options.put(requireNonNull(option, "option"), requireNonNull(text, "text"));
    return this;
  }

  /**
   * Proves the job's own interface against a plugin in the folder, and returns a binding for a rich
   * function to keep in a field. Of each plugin only {@code configure} is called.
   *
   * @throws PluginException FAILURE if the folder cannot be read, or if the plugin cannot run or
   *     does not fit
   */
  public <T> PluginBinding<T> bind(String plugin, Class<T> contract) {
    HostSettings settings = settings();
    Inspection.prove(settings, plugin, contract);
    return new PluginBinding<>(settings, plugin, contract);
  }

  HostSettings settings() {
    return new HostSettings(folder, watch, interval, lockFile, dataRoot, options);
  }
}
