package dev.mortise.host;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.config.Settings;
import dev.mortise.host.lifecycle.PluginSet;
import dev.mortise.host.settings.ConfigurationException;

/**
 * A host that has not started yet, from {@link HostBuilder#prepare}. It breaks a circular
 * dependency: the application's objects need the host, and its plugins need those objects. Not
 * thread-safe.
 *
 * @since 0.2.0
 */
public final class PendingHost {
  private final Host host;
  private final PluginSet plugins;
  private final Settings settings;
  private boolean hasStarted;

  PendingHost(Host host, PluginSet plugins, Settings settings) {
    this.host = host;
    this.plugins = plugins;
    this.settings = settings;
    plugins.deferStart();
  }

  /**
   * Returns the host. Until it starts it lists no plugin, and throws {@link PluginException} from
   * calls, from changes and from {@code extensions}. {@link Host#bindOptional} and {@link
   * Host#close} work at once.
   */
  public Host host() {
    return host;
  }

  /**
   * Adds a plugin object, as {@link HostBuilder#plugin} does.
   *
   * @throws IllegalStateException if the host has started
   */
  public PendingHost plugin(Plugin plugin) {
    checkPending();
    settings.instances.add(requireNonNull(plugin, "plugin"));
    return this;
  }

  /**
   * Starts the host, as {@link HostBuilder#start} does, and returns it.
   *
   * @throws IllegalStateException if the host has started already
   * @throws PluginException FAILURE if the host has been closed
   * @throws ConfigurationException if a setting does not fit the plugins
   */
  public Host start() {
    checkPending();
    hasStarted = true;
    try {
      plugins.endDeferral();
      plugins.start(null);
    } catch (RuntimeException | Error e) {
      plugins.close();
      throw e;
    }
    return host;
  }

  private void checkPending() {
    if (hasStarted) {
      throw new IllegalStateException("the host has started already");
    }
  }
}
