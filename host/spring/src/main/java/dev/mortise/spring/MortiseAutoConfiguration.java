package dev.mortise.spring;

import static java.util.Objects.requireNonNull;

import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.PendingHost;
import dev.mortise.host.settings.ConfigurationException;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Scope;

/**
 * Creates the {@link Host} bean, unless the application has one. The bean exists before the host
 * starts, so that beans which plugins call can depend on it. This class is public only so that an
 * application can exclude it.
 *
 * @since 0.2.0
 */
@AutoConfiguration
@ConditionalOnBooleanProperty(name = "mortise.enabled", matchIfMissing = true)
@ConditionalOnMissingBean(Host.class)
@EnableConfigurationProperties(MortiseProperties.class)
@Import(PluginClientRegistrar.class)
public final class MortiseAutoConfiguration {
  MortiseAutoConfiguration() {}

  @Bean
  PendingHost mortisePendingHost(
      MortiseProperties properties,
      ObjectProvider<HostBuilderCustomizer> customizers,
      ConfigurableListableBeanFactory beans) {
    ClassLoader application = requireNonNull(beans.getBeanClassLoader());
    HostBuilder builder = Host.builder().classLoader(application);
    HostLogging.logTheHost(builder);
    if (properties.shareLogging()) {
      HostLogging.shareApis(builder, application);
    }
    HostSettings.apply(properties, builder);
    customizers.orderedStream().forEach(customizer -> customizer.customize(builder));
    return builder.prepare();
  }

  @Bean
  Host mortiseHost(PendingHost pending) {
    return pending.host();
  }

  @Bean(PluginClients.BEAN)
  PluginClients mortisePluginClients(Host host) {
    return new PluginClients(host);
  }

  @Bean
  HostLifecycle mortiseHostLifecycle(
      PendingHost pending, PluginClients clients, ConfigurableApplicationContext context) {
    return new HostLifecycle(pending, clients, context);
  }

  @Bean
  @Scope(BeanDefinition.SCOPE_PROTOTYPE)
  <T> PluginExtensions<T> mortisePluginExtensions(Host host, DependencyDescriptor wanted) {
    @SuppressWarnings("unchecked") // T is what the injection point asks for.
    Class<T> type = (Class<T>) wanted.getResolvableType().getGeneric(0).resolve();
    if (type == null || type == Object.class) {
      throw new ConfigurationException(
          wanted + " does not say which extensions it wants; write PluginExtensions<MyInterface>");
    }
    return () -> host.extensions(type);
  }
}
