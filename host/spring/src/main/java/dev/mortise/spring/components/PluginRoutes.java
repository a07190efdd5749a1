package dev.mortise.spring.components;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.framework.PluginVersion;
import jakarta.servlet.Filter;
import jakarta.servlet.Servlet;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.web.servlet.ServletContextInitializer;
import org.springframework.stereotype.Controller;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.CorsConfigurationSource;
import org.springframework.web.servlet.HandlerExecutionChain;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.function.RouterFunction;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/** The routes of one version of a plugin, with what serves them. It is a bean of its context. */
record PluginRoutes(
    PluginVersion version, List<Route> routes, HandlerMapping mapping, InnerDispatcher dispatcher) {
  private static final String BEAN = PluginRoutes.class.getName();

  /** The application reads these once, at its start. */
  private static final List<Class<?>> UNSUPPORTED =
      List.of(
          Filter.class,
          Servlet.class,
          ServletContextInitializer.class,
          WebMvcConfigurer.class,
          RouterFunction.class);

  static void addTo(ComponentContext context) {
    for (Class<?> type : UNSUPPORTED) {
      String[] beans = context.getBeanNamesForType(type);
      if (beans.length > 0) {
        throw new PluginException(
            "its bean '"
                + beans[0]
                + "' is a "
                + type.getSimpleName()
                + ", which has no effect in a plugin; move it to the application, or use a"
                + " controller, a @ControllerAdvice or a MappedInterceptor");
      }
    }
    if (MvcBeans.hasOwn(Controller.class, context)) {
      RequestMappingHandlerMapping mapping = MvcBeans.addTo(context);
      PluginVersion version = context.version();
      context
          .getBeanFactory()
          .registerSingleton(
              BEAN,
              new PluginRoutes(
                  version,
                  Route.allOf(mapping, "plugin " + version.name()),
                  mapping,
                  new InnerDispatcher(context, mapping)));
    }
  }

  /** Returns the routes of those contexts that have any. */
  static List<PluginRoutes> of(List<ComponentContext> contexts) {
    return contexts.stream()
        .map(context -> (PluginRoutes) context.getBeanFactory().getSingleton(BEAN))
        .filter(Objects::nonNull)
        .toList();
  }

  /** Returns the rules that the dispatch would apply. Call it inside a call of the version. */
  @Nullable CorsConfiguration corsOf(HttpServletRequest request) {
    HandlerExecutionChain chain;
    try {
      chain = mapping.getHandler(request);
    } catch (Exception refusedByTheDispatchToo) {
      return null;
    }
    return chain == null
        ? null
        : Stream.concat(chain.getInterceptorList().stream(), Stream.of(chain.getHandler()))
            .filter(CorsConfigurationSource.class::isInstance)
            .findFirst()
            .map(source -> ((CorsConfigurationSource) source).getCorsConfiguration(request))
            .orElse(null);
  }

  boolean matches(HttpServletRequest request) {
    return routes.stream().anyMatch(route -> route.info().getMatchingCondition(request) != null);
  }
}
