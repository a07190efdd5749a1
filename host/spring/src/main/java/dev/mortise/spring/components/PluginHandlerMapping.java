package dev.mortise.spring.components;

import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.util.ClassUtils;
import org.springframework.web.servlet.HandlerExecutionChain;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.handler.MatchableHandlerMapping;
import org.springframework.web.servlet.handler.RequestMatchResult;
import org.springframework.web.util.pattern.PathPatternParser;

/** Finds the handlers of plugins. It adds no interceptor, since the plugin's own mapping does. */
class PluginHandlerMapping implements HandlerMapping, Ordered {
  /** Finds a request's handler. */
  interface Lookup {
    @Nullable PluginRequestHandler find(HttpServletRequest request);
  }

  final RouteTable routes;
  private final int order;
  private final Lookup lookup;

  PluginHandlerMapping(RouteTable routes, int order, Lookup lookup) {
    this.routes = routes;
    this.order = order;
    this.lookup = lookup;
  }

  static PluginHandlerMapping create(RouteTable routes, int order, Lookup lookup) {
    return ClassUtils.isPresent(
            "org.springframework.web.servlet.handler.MatchableHandlerMapping",
            HandlerMapping.class.getClassLoader())
        ? Matchable.of(routes, order, lookup)
        : new PluginHandlerMapping(routes, order, lookup);
  }

  @Override
  public @Nullable HandlerExecutionChain getHandler(HttpServletRequest request) {
    PluginRequestHandler handler = lookup.find(request);
    return handler == null ? null : new HandlerExecutionChain(handler);
  }

  @Override
  public boolean usesPathPatterns() {
    return routes.applicationMapping().usesPathPatterns();
  }

  @Override
  public int getOrder() {
    return order;
  }

  /** Lets Spring Security 6 match paths as the mapping does. Spring 7.1 has no such interface. */
  private static final class Matchable extends PluginHandlerMapping
      implements MatchableHandlerMapping {
    private Matchable(RouteTable routes, int order, Lookup lookup) {
      super(routes, order, lookup);
    }

    /** Its return type keeps the verifier from loading this class with the outer one. */
    static PluginHandlerMapping of(RouteTable routes, int order, Lookup lookup) {
      return new Matchable(routes, order, lookup);
    }

    @Override
    public @Nullable PathPatternParser getPatternParser() {
      return routes.applicationMapping().getPatternParser();
    }

    @Override
    public @Nullable RequestMatchResult match(HttpServletRequest request, String pattern) {
      return routes.applicationMapping().match(request, pattern);
    }
  }
}
