package dev.mortise.host.lifecycle;

import java.util.List;

/**
 * The threads that the JDK starts on first need and shares with the whole JVM. Each inherits the
 * context class loader of whoever needed it first. Only its name tells it from a plugin's thread.
 */
final class JdkThreads {
  private static final List<String> NAME_PREFIXES =
      List.of(
          "CompletableFutureDelayScheduler",
          "ForkJoinPool.commonPool-",
          "process reaper",
          "Keep-Alive-",
          "VirtualThread-",
          "AWT-",
          "Java2D ",
          "Java Sound ",
          "Image Fetcher ",
          "Image Animator ",
          "TimerQueue",
          "SwingWorker-",
          "RMI ",
          "GC Daemon",
          "JFR ");

  private JdkThreads() {}

  /** Gives a thread the system class loader as its context, if the thread is one of the JDK's. */
  static void resetContextLoader(Thread thread) {
    if (thread.getClass().getModule().isNamed()
        && NAME_PREFIXES.stream().anyMatch(thread.getName()::startsWith)) {
      try {
        thread.setContextClassLoader(ClassLoader.getSystemClassLoader());
      } catch (SecurityException e) {
        // Some of the JDK's threads accept only null.
        thread.setContextClassLoader(null);
      }
    }
  }
}
