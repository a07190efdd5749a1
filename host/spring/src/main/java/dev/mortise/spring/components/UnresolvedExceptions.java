package dev.mortise.spring.components;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;

/** Keeps the application's dispatcher from offering a plugin's exception to resolvers again. */
final class UnresolvedExceptions implements HandlerExceptionResolver, Ordered {
  @Override
  public @Nullable ModelAndView resolveException(
      HttpServletRequest request,
      HttpServletResponse response,
      @Nullable Object handler,
      Exception thrown) {
    if (handler instanceof PluginRequestHandler) {
      UnresolvedExceptions.<RuntimeException>rethrow(thrown);
    }
    return null;
  }

  @SuppressWarnings(
      "unchecked") // The dispatcher passes on any exception, as it does with no resolver.
  private static <E extends Exception> void rethrow(Exception thrown) throws E {
    throw (E) thrown;
  }

  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE;
  }
}
