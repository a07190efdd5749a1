package dev.mortise.spring.actuate;

import dev.mortise.host.Host;
import dev.mortise.host.PendingHost;
import dev.mortise.spring.MortiseAutoConfiguration;
import io.micrometer.core.instrument.MeterRegistry;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

/**
 * Adds the host's meters, if the application has a registry. Without one, nothing is measured.
 *
 * @since 0.2.0
 */
@AutoConfiguration(
    after = MortiseAutoConfiguration.class,
    afterName = {
      "org.springframework.boot.actuate.autoconfigure.metrics.CompositeMeterRegistryAutoConfiguration",
      "org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration"
    })
@ConditionalOnClass(MeterRegistry.class)
@ConditionalOnBean(PendingHost.class)
@ConditionalOnSingleCandidate(MeterRegistry.class)
public final class MortiseMetricsAutoConfiguration {
  MortiseMetricsAutoConfiguration() {}

  @Bean
  @Lazy(false)
  HostMeters mortiseHostMeters(ObjectProvider<MeterRegistry> registry, ObjectProvider<Host> host) {
    return new HostMeters(registry, host);
  }
}
