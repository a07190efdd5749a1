package dev.mortise.spring;

import dev.mortise.host.HostBuilder;

/**
 * A bean that changes the host's settings after the {@code mortise.*} properties have been applied.
 *
 * <pre>{@code
 * @Bean
 * HostBuilderCustomizer logChanges() {
 *   return builder -> builder.onPluginChange(status -> System.out.println(status.state()));
 * }
 * }</pre>
 *
 * <p>The starter calls each customizer once, in {@code @Order}, while it creates the host. So a
 * customizer cannot depend on the host.
 *
 * @since 0.2.0
 */
@FunctionalInterface
public interface HostBuilderCustomizer {
  /** Changes the settings. It must not start the host. */
  void customize(HostBuilder builder);
}
