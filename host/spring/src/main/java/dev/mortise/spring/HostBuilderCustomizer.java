package dev.mortise.spring;

import dev.mortise.host.HostBuilder;

/**
 * A bean that changes the host's settings, after the properties have been applied. Several are
 * called in their {@code @Order}. The host does not exist yet, so one cannot depend on it.
 *
 * @since 0.2.0
 */
@FunctionalInterface
public interface HostBuilderCustomizer {
  /** Changes the settings. It must not start the host. */
  void customize(HostBuilder builder);
}
