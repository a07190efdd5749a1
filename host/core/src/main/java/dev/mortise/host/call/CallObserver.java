package dev.mortise.host.call;

import org.jspecify.annotations.Nullable;

/** Hears of each call of a function or an extension, on the caller's thread. */
public interface CallObserver {
  /** Returns the time on the caller's clock. */
  long now();

  void functionCalled(
      String name, PluginScope plugin, int depth, long start, @Nullable Throwable failure);

  void frameworkCalled(
      String name, PluginScope plugin, int depth, long start, @Nullable Throwable failure);

  void extensionCalled(
      String name, PluginScope plugin, int depth, long start, @Nullable Throwable failure);
}
