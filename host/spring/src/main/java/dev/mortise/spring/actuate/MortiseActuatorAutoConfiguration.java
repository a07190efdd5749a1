package dev.mortise.spring.actuate;

import dev.mortise.host.Host;
import dev.mortise.spring.MortiseAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.actuate.autoconfigure.health.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.actuate.endpoint.SanitizingFunction;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * Adds the endpoint and the health indicator, and hides options from other endpoints.
 *
 * @since 0.2.0
 */
@AutoConfiguration(after = MortiseAutoConfiguration.class)
@ConditionalOnBean(Host.class)
public final class MortiseActuatorAutoConfiguration {
  MortiseActuatorAutoConfiguration() {}

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
  static class Endpoints {
    @Bean
    @ConditionalOnMissingBean
    @ConditionalOnAvailableEndpoint
    MortiseEndpoint mortiseEndpoint(Host host) {
      return new MortiseEndpoint(host);
    }

    @Bean
    SanitizingFunction mortiseOptionsSanitizer() {
      return new OptionSanitizer();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.actuate.health.HealthIndicator")
  @ConditionalOnEnabledHealthIndicator("mortise")
  static class Boot3Health {
    @Bean
    @ConditionalOnMissingBean(name = "mortiseHealthIndicator")
    HealthIndicator mortiseHealthIndicator(Host host) {
      return () -> {
        HealthReport report = HealthReport.of(host);
        return org.springframework.boot.actuate.health.Health.status(report.status())
            .withDetails(report.details())
            .build();
      };
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
  @org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator(
      "mortise")
  static class Boot4Health {
    @Bean
    @ConditionalOnMissingBean(name = "mortiseHealthIndicator")
    org.springframework.boot.health.contributor.HealthIndicator mortiseHealthIndicator(Host host) {
      return () -> {
        HealthReport report = HealthReport.of(host);
        return org.springframework.boot.health.contributor.Health.status(report.status())
            .withDetails(report.details())
            .build();
      };
    }
  }
}
