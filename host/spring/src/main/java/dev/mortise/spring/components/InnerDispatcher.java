package dev.mortise.spring.components;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.context.ApplicationContext;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.HandlerExecutionChain;
import org.springframework.web.servlet.HandlerMapping;

/**
 * Dispatches a request that the application's dispatcher has prepared. It is no servlet of its own.
 */
final class InnerDispatcher extends DispatcherServlet {
  private final @Nullable HandlerMapping onlyMapping;

  /**
   * Takes adapters, exception resolvers and views from a context and its parents.
   *
   * @param onlyMapping null for all of the context's
   */
  InnerDispatcher(ApplicationContext context, @Nullable HandlerMapping onlyMapping) {
    this.onlyMapping = onlyMapping;
    initStrategies(context);
  }

  void dispatch(HttpServletRequest request, HttpServletResponse response) throws Exception {
    doDispatch(request, response);
  }

  @Override
  protected @Nullable HandlerExecutionChain getHandler(HttpServletRequest request)
      throws Exception {
    return onlyMapping == null ? super.getHandler(request) : onlyMapping.getHandler(request);
  }
}
