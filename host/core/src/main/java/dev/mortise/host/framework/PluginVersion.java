package dev.mortise.host.framework;

import dev.mortise.api.Context;
import dev.mortise.api.Plugin;
import java.util.List;
import java.util.Optional;

/**
 * One version of a plugin, as a {@link PluginFramework} sees it. It keeps the plugin's classes in
 * memory, so drop it once the framework's part is closed and no longer serves. Only the host
 * implements this.
 *
 * @since 0.2.0
 */
public interface PluginVersion {
  /** Returns the plugin's name. */
  String name();

  /** Returns the value of the framework's manifest attribute. */
  String attributeValue();

  /** Returns the plugin's class loader. */
  ClassLoader classLoader();

  /**
   * Returns the resource names of the files in the plugin's JARs. Do not call it after the part has
   * been closed.
   */
  List<String> resourceNames();

  /** Returns the plugin object; empty if the JAR lists no {@code Plugin} class. */
  Optional<Plugin> plugin();

  /** Returns the context that the plugin's callbacks get. */
  Context context();

  /**
   * Begins work that an upgrade waits for, as it does for a call of a function. During an upgrade
   * this first waits for the outcome. Safe from any thread.
   *
   * @param name names the work for messages and observers. Each name is kept as long as the version
   *     is, so use a route's pattern, for example, and not a request's path.
   * @return the call, which must be closed; empty if this version has been replaced or stopped.
   *     Unless the host is closing, it has called {@link PluginFramework#serve} by then, so try the
   *     part that serves now.
   */
  Optional<FrameworkCall> beginCall(String name);
}
