package dev.mortise.spring.components;

import dev.mortise.api.process.Guard;
import dev.mortise.host.framework.FrameworkCall;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.async.CallableProcessingInterceptor;

/** Makes a {@code Callable} or a streamed body of a controller part of its request's call. */
final class CallableWork implements CallableProcessingInterceptor {
  private final FrameworkCall call;
  private final ClassLoader application;

  /** Only the executor's thread uses this. */
  private @Nullable Guard inside;

  CallableWork(FrameworkCall call, ClassLoader application) {
    this.call = call;
    this.application = application;
  }

  /** A thread that the executor starts now would inherit the plugin's loader, and keep it. */
  @Override
  public <T> void beforeConcurrentHandling(NativeWebRequest request, Callable<T> task) {
    Thread.currentThread().setContextClassLoader(application);
  }

  @Override
  public <T> void preProcess(NativeWebRequest request, Callable<T> task) {
    inside = call.enter();
  }

  @Override
  public <T> void postProcess(NativeWebRequest request, Callable<T> task, @Nullable Object result) {
    if (inside != null) {
      inside.close();
    }
  }
}
