package dev.mortise.spring.components;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import jakarta.servlet.http.HttpServletRequest;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.servlet.mvc.method.RequestMappingInfo;
import org.springframework.web.servlet.mvc.method.RequestMappingInfoHandlerMapping;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/**
 * The routes of the plugins that serve. Requests read it with no lock, and a commit replaces it.
 */
final class RouteTable implements ComponentsListener {
  /** The application's routes are those that it had at the commit. */
  private record Serving(List<PluginRoutes> plugins, List<Route> application) {}

  private final ConfigurableApplicationContext application;
  private final SingletonSupplier<RequestMappingHandlerMapping> applicationMapping;
  private final SingletonSupplier<InnerDispatcher> applicationDispatcher;
  private volatile Serving serving = new Serving(List.of(), List.of());

  RouteTable(ConfigurableApplicationContext application) {
    this.application = application;
    this.applicationMapping =
        SingletonSupplier.of(
            () -> application.getBean(MvcBeans.MAPPING, RequestMappingHandlerMapping.class));
    this.applicationDispatcher = SingletonSupplier.of(() -> new InnerDispatcher(application, null));
  }

  RequestMappingHandlerMapping applicationMapping() {
    return applicationMapping.obtain();
  }

  InnerDispatcher applicationDispatcher() {
    return applicationDispatcher.obtain();
  }

  ClassLoader applicationLoader() {
    return requireNonNull(application.getBeanFactory().getBeanClassLoader());
  }

  @Override
  public void opened(ComponentContext context) {
    PluginRoutes.addTo(context);
  }

  @Override
  public void check(ComponentContext context, List<ComponentContext> others) {
    for (PluginRoutes plugin : PluginRoutes.of(List.of(context))) {
      List<Route> taken = new ArrayList<>();
      application
          .getBeansOfType(RequestMappingInfoHandlerMapping.class)
          .values()
          .forEach(mapping -> taken.addAll(Route.allOf(mapping, "the application")));
      PluginRoutes.of(others).forEach(other -> taken.addAll(other.routes()));
      plugin.routes().forEach(route -> checkFree(route, taken));
    }
  }

  private static void checkFree(Route route, List<Route> taken) {
    for (Route other : taken) {
      if (route.clashesWith(other)) {
        throw new PluginException(
            "its route "
                + route.name()
                + " clashes with "
                + other.name()
                + " of "
                + other.owner()
                + "; change one of them");
      }
    }
  }

  @Override
  public void serve(List<ComponentContext> contexts) {
    List<PluginRoutes> plugins = PluginRoutes.of(contexts);
    serving =
        new Serving(
            plugins,
            plugins.isEmpty() ? List.of() : Route.allOf(applicationMapping(), "the application"));
  }

  boolean serves(PluginRoutes plugin) {
    return serving.plugins().stream().anyMatch(it -> it.version() == plugin.version());
  }

  /** Returns the handler of a request that a plugin matches better than the application does. */
  @Nullable PluginRequestHandler handlerOf(HttpServletRequest request) {
    Serving now = serving;
    if (now.plugins().isEmpty()) {
      return null;
    }
    resolvePath(request);
    PluginRequestHandler resumed = PluginRequestHandler.resumedBy(request);
    if (resumed != null) {
      return resumed;
    }
    PluginRequestHandler handler = null;
    RequestMappingInfo best = null;
    for (PluginRoutes plugin : now.plugins()) {
      for (Route route : plugin.routes()) {
        RequestMappingInfo match = route.info().getMatchingCondition(request);
        if (match != null && (best == null || match.compareTo(best, request) < 0)) {
          best = match;
          handler = new PluginRequestHandler(this, plugin, route);
        }
      }
    }
    if (best == null) {
      // The application might have the path too, and would then blame the method.
      handler = matching(now.plugins(), request, true);
    }
    return handler == null || isMatchedAsWell(best, now.application(), request) ? null : handler;
  }

  private static boolean isMatchedAsWell(
      @Nullable RequestMappingInfo best, List<Route> others, HttpServletRequest request) {
    for (Route route : others) {
      RequestMappingInfo match = route.info().getMatchingCondition(request);
      if (match != null && (best == null || match.compareTo(best, request) <= 0)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the handler of a request whose path, and perhaps nothing else, a plugin matches. */
  @Nullable PluginRequestHandler handlerOfPath(HttpServletRequest request) {
    List<PluginRoutes> plugins = serving.plugins();
    if (plugins.isEmpty()) {
      return null;
    }
    // A plugin may have arrived since the first mapping was asked.
    PluginRequestHandler whole = handlerOf(request);
    return whole != null ? whole : matching(plugins, request, false);
  }

  private @Nullable PluginRequestHandler matching(
      List<PluginRoutes> plugins, HttpServletRequest request, boolean withMethod) {
    for (PluginRoutes plugin : plugins) {
      for (Route route : plugin.routes()) {
        RequestMappingInfo info = route.info();
        if ((!withMethod || info.getMethodsCondition().getMatchingCondition(request) != null)
            && info.getActivePatternsCondition().getMatchingCondition(request) != null) {
          return new PluginRequestHandler(this, plugin, route);
        }
      }
    }
    return null;
  }

  /** The dispatcher has parsed the path already, unless the application matches it in Ant style. */
  private void resolvePath(HttpServletRequest request) {
    if (!applicationMapping().usesPathPatterns()) {
      applicationMapping().getUrlPathHelper().resolveAndCacheLookupPath(request);
    }
  }
}
