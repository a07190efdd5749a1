package dev.mortise.host.lifecycle;

/** Marks the threads that run lifecycle callbacks, for code that has no host to ask. */
public final class LifecycleThread {
  private static final ThreadLocal<Boolean> MARKED = new ThreadLocal<>();

  private LifecycleThread() {}

  /** Marks the current thread for the rest of its life. */
  static void mark() {
    MARKED.set(true);
  }

  /** Returns whether the current thread is one that a host made to run lifecycle callbacks. */
  public static boolean isCurrent() {
    return MARKED.get() != null;
  }
}
