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
 * The settings of a folder of plugins, for a DataStream job. They are the same as those of {@code
 * LOAD MODULE mortise}. Not thread-safe.
 *
 * <pre>{@code
 * interface Tax {
 *   BigDecimal rate(String country);
 * }
 *
 * PluginBinding<Tax> tax =
 *     PluginFolder.at("file:///shared/plugins").watch(true).bind("tax", Tax.class);
 * }</pre>
 *
 * <p>See {@link PluginBinding} for how a function then calls the plugin.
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

  /**
   * Returns the settings for a path or URI. Flink's file systems must be able to read it on the
   * client and on every TaskManager.
   *
   * @throws ConfigurationException if the location is blank, or holds a password
   */
  public static PluginFolder at(String location) {
    return new PluginFolder(HostSettings.location(location));
  }

  /**
   * Sets whether running tasks upgrade their plugins when the folder changes. By default they do
   * not.
   */
  public PluginFolder watch(boolean watch) {
    this.watch = watch;
    return this;
  }

  /** Sets how often a watched folder is checked for changes. The default is two seconds. */
  public PluginFolder watchInterval(Duration interval) {
    this.interval = requireNonNull(interval, "interval");
    return this;
  }

  /**
   * Refuses every JAR whose hash is not in the lock file at this path or URI.
   *
   * @throws ConfigurationException if the location is blank, or holds a password
   */
  public PluginFolder lockFile(String location) {
    this.lockFile = HostSettings.location(location);
    return this;
  }

  /**
   * Sets the local folder in which each TaskManager keeps the plugins' data folders. The default is
   * a temporary folder, which is deleted when the host closes.
   */
  public PluginFolder dataRoot(String path) {
    this.dataRoot = requireNonNull(path, "path");
    return this;
  }

  /**
   * Sets the option {@code plugin.entry}. Each TaskManager expands {@code ${env:NAME}} and {@code
   * ${file:/path}} in the text. A secret must be given in one of those forms.
   */
  public PluginFolder option(String option, String text) {
    options.put(requireNonNull(option, "option"), requireNonNull(text, "text"));
    return this;
  }

  /**
   * Checks the job's own interface against a plugin in the folder, and returns a binding for a rich
   * function to keep in a field. Call it while building the job. It starts no plugin, and calls
   * only each one's {@code configure}.
   *
   * @throws PluginException FAILURE if the folder cannot be read, or if the plugin cannot run or
   *     does not fit
   * @throws ConfigurationException if an option's name is malformed, or the watch interval is under
   *     a millisecond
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
