package dev.mortise.spring.components;

import dev.mortise.api.process.Guard;
import dev.mortise.host.framework.FrameworkCall;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.cors.CorsConfiguration;
import org.springframework.web.cors.CorsConfigurationSource;
import org.springframework.web.cors.CorsUtils;
import org.springframework.web.cors.PreFlightRequestHandler;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.mvc.Controller;

/**
 * Serves one request as a call of a plugin. The call covers interceptors, the controller, exception
 * handlers and the writing of the response. If the request goes on asynchronously, so does the
 * call.
 */
final class PluginRequestHandler
    implements Controller, CorsConfigurationSource, PreFlightRequestHandler {
  private static final String SUSPENDED = PluginRequestHandler.class.getName();

  private final RouteTable table;
  private final PluginRoutes plugin;
  private final Route route;

  /** The call of an asynchronous request, until that completes. */
  private volatile @Nullable FrameworkCall suspended;

  PluginRequestHandler(RouteTable table, PluginRoutes plugin, Route route) {
    this.table = table;
    this.plugin = plugin;
    this.route = route;
  }

  /** Returns the handler that has begun a request which now comes back with its result. */
  static @Nullable PluginRequestHandler resumedBy(HttpServletRequest request) {
    return request.getDispatcherType() == DispatcherType.ASYNC
            && request.getAttribute(SUSPENDED) instanceof PluginRequestHandler handler
            && handler.suspended != null
            && handler.plugin.matches(request)
        ? handler
        : null;
  }

  @Override
  public @Nullable ModelAndView handleRequest(
      HttpServletRequest request, HttpServletResponse response) throws Exception {
    FrameworkCall resumed = suspended;
    FrameworkCall call =
        resumed != null ? resumed : plugin.version().beginCall(route.name()).orElse(null);
    if (call != null) {
      dispatch(call, request, response);
    } else if (table.serves(plugin)) {
      // The host is closing.
      response.sendError(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
    } else {
      table.applicationDispatcher().dispatch(request, response);
    }
    return null;
  }

  private void dispatch(
      FrameworkCall call, HttpServletRequest request, HttpServletResponse response)
      throws Exception {
    WebAsyncUtils.getAsyncManager(request)
        .registerCallableInterceptor(SUSPENDED, new CallableWork(call, table.applicationLoader()));
    try (Guard inside = call.enter()) {
      plugin.dispatcher().dispatch(request, response);
      if (request.isAsyncStarted()) {
        suspend(call, request);
      }
    } catch (Exception | Error e) {
      call.recordFailure(e);
      throw e;
    } finally {
      if (suspended == null) {
        call.close();
      }
    }
  }

  /** The container tells no listener anything before the present dispatch has returned. */
  private void suspend(FrameworkCall call, HttpServletRequest request) {
    if (suspended == null) {
      request.getAsyncContext().addListener(new Completion(call));
      suspended = call;
    }
    // After a forward, the result belongs to the innermost handler.
    if (!(request.getAttribute(SUSPENDED) instanceof PluginRequestHandler inner
        && inner.suspended != null)) {
      request.setAttribute(SUSPENDED, this);
    }
  }

  @Override
  public void handlePreFlight(HttpServletRequest request, HttpServletResponse response)
      throws Exception {
    handleRequest(request, response);
  }

  /** Answers a CORS filter, such as Spring Security's, which asks before the dispatch. */
  @Override
  public @Nullable CorsConfiguration getCorsConfiguration(HttpServletRequest request) {
    if (suspended != null) {
      return plugin.corsOf(request);
    }
    if (!CorsUtils.isCorsRequest(request)) {
      return null;
    }
    try (FrameworkCall call = plugin.version().beginCall("CORS rules").orElse(null)) {
      if (call != null) {
        return plugin.corsOf(request);
      }
    }
    PluginRequestHandler next = table.serves(plugin) ? null : table.handlerOf(request);
    return next == null ? null : next.getCorsConfiguration(request);
  }

  @Override
  public String toString() {
    return route.name() + " of " + route.owner();
  }

  /** Ends the call of an asynchronous request, after the plugin's own callbacks have run. */
  private final class Completion implements AsyncListener {
    private final FrameworkCall call;

    Completion(FrameworkCall call) {
      this.call = call;
    }

    @Override
    public void onComplete(AsyncEvent event) {
      suspended = null;
      call.close();
    }

    @Override
    public void onError(AsyncEvent event) {
      if (event.getThrowable() != null) {
        call.recordFailure(event.getThrowable());
      }
    }

    @Override
    public void onTimeout(AsyncEvent event) {
      // A dispatch or the completion follows.
    }

    @Override
    public void onStartAsync(AsyncEvent event) {
      event.getAsyncContext().addListener(this);
    }
  }
}
