package dev.mortise.spring.components;

import dev.mortise.host.PendingHost;
import dev.mortise.spring.HostBuilderCustomizer;
import dev.mortise.spring.MortiseAutoConfiguration;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.web.servlet.DispatcherServlet;

/**
 * Gives each plugin that has {@code Mortise-Components} in its manifest a child context, and serves
 * its controllers if the application uses Spring MVC.
 *
 * @since 0.2.0
 */
@AutoConfiguration(
    after = MortiseAutoConfiguration.class,
    afterName = {
      "org.springframework.boot.autoconfigure.web.servlet.WebMvcAutoConfiguration",
      "org.springframework.boot.webmvc.autoconfigure.WebMvcAutoConfiguration"
    })
@ConditionalOnBean(PendingHost.class)
public final class PluginComponentsAutoConfiguration {
  PluginComponentsAutoConfiguration() {}

  @Bean
  HostBuilderCustomizer mortiseComponents(
      ConfigurableApplicationContext application, ObjectProvider<ComponentsListener> listeners) {
    return builder -> builder.framework(new ComponentFramework(application, listeners));
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
  @ConditionalOnClass(DispatcherServlet.class)
  @ConditionalOnBean(name = MvcBeans.MAPPING)
  static class WebMvc {
    @Bean
    RouteTable mortiseRouteTable(ConfigurableApplicationContext application) {
      return new RouteTable(application);
    }

    /** Comes before the application's controllers, which refuse what they match only in part. */
    @Bean
    PluginHandlerMapping mortiseHandlerMapping(RouteTable routes) {
      return PluginHandlerMapping.create(routes, -1, routes::handlerOf);
    }

    /** Comes after them, to answer 405 and OPTIONS for a plugin's paths. */
    @Bean
    PluginHandlerMapping mortisePathHandlerMapping(RouteTable routes) {
      return PluginHandlerMapping.create(routes, 1, routes::handlerOfPath);
    }

    @Bean
    UnresolvedExceptions mortiseUnresolvedExceptions() {
      return new UnresolvedExceptions();
    }
  }
}
