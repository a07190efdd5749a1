package dev.mortise.host;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.host.config.Settings;
import dev.mortise.host.lifecycle.PluginSet;

/**
 * A host that exists and has not started, from {@link HostBuilder#prepare}. It is for an
 * application whose objects need the host, while its plugins need those objects. Not thread-safe.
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
   * Returns the host. Until it starts it lists no plugin, and calls, changes and {@code extensions}
   * raise FAILURE. {@link Host#bindOptional} and {@link Host#close} work.
   */
  public Host host() {
    return host;
  }

  /** As {@link HostBuilder#plugin}. Throws IllegalStateException once the host has started. */
  public PendingHost plugin(Plugin plugin) {
    checkPending();
    settings.instances.add(requireNonNull(plugin, "plugin"));
    return this;
  }

  /**
   * As {@link HostBuilder#start}. Throws IllegalStateException the second time, and raises FAILURE
   * if the host has been closed.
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
