package dev.mortise.host.lifecycle;

import static java.util.Objects.requireNonNull;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.process.Processes;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Names the plugins that stay in memory after they are unloaded. */
final class Leaks {
  private static final Duration TIME_TO_END = Duration.ofMillis(200);

  /** How much longer a thread gets while it runs the host's code, as it may lack a processor. */
  private static final Duration TIME_TO_LEAVE_HOST = Duration.ofSeconds(3);

  private final HostThreads threads;
  private final Processes processes;
  private final Warnings warnings;

  /** The loaders that were closed and may still be in memory, with their plugins' labels. */
  private final Map<WeakReference<ClassLoader>, String> unloaded = new LinkedHashMap<>();

  /** Has other JVMs let go of what they hold of this one's. */
  private @Nullable Runnable inChildren;

  Leaks(HostThreads threads, Processes processes, Warnings warnings) {
    this.threads = threads;
    this.processes = processes;
    this.warnings = warnings;
  }

  /**
   * Takes note of loaders that are being closed, with their plugins' labels, and reports their
   * threads.
   */
  synchronized void closing(Map<ClassLoader, String> plugins) {
    forgetCollected();
    for (Map.Entry<ClassLoader, String> plugin : plugins.entrySet()) {
      unloaded.put(new WeakReference<>(plugin.getKey()), plugin.getValue());
    }
    long end = System.nanoTime() + TIME_TO_END.toNanos();
    for (Thread thread : platformThreads()) {
      if (plugins.containsKey(thread.getContextClassLoader())) {
        JdkThreads.resetContextLoader(thread);
      }
      String plugin = awaitRelease(thread, plugins, end);
      if (plugin != null) {
        warnings.warn(
            plugin
                + " has left thread '"
                + thread.getName()
                + "' running, which keeps it in memory; end the thread in stop",
            null);
      }
    }
    processes.forgetThreads();
  }

  /**
   * Returns the plugin that a thread still holds at a time. A caller that is being turned away from
   * an old version has its loader too, for a moment.
   */
  private @Nullable String awaitRelease(Thread thread, Map<ClassLoader, String> plugins, long end) {
    while (pluginOf(thread, plugins) != null) {
      long late = System.nanoTime() - end;
      if (late > TIME_TO_LEAVE_HOST.toNanos() || (late > 0 && !runsHostCode(thread))) {
        return pluginOf(thread, plugins);
      }
      Uninterruptibles.joinUninterruptibly(thread, 1, TimeUnit.MILLISECONDS);
    }
    return null;
  }

  synchronized void beforeSearch(Runnable collect) {
    inChildren = collect;
  }

  private static boolean runsHostCode(Thread thread) {
    return thread.getState() == Thread.State.RUNNABLE
        && Stream.of(thread.getStackTrace())
            .map(StackTraceElement::getClassName)
            .dropWhile(name -> name.startsWith("java.") || name.startsWith("jdk."))
            .limit(1)
            .anyMatch(name -> name.startsWith("dev.mortise.host."));
  }

  private @Nullable String pluginOf(Thread thread, Map<ClassLoader, String> plugins) {
    String plugin =
        plugins.getOrDefault(
            thread.getContextClassLoader(), plugins.get(thread.getClass().getClassLoader()));
    return thread.isAlive() && !threads.contains(thread) ? plugin : null;
  }

  private static List<Thread> platformThreads() {
    ThreadGroup root = requireNonNull(Thread.currentThread().getThreadGroup());
    while (root.getParent() != null) {
      root = root.getParent();
    }
    Thread[] all = new Thread[2 * root.activeCount() + 16];
    return Arrays.asList(Arrays.copyOf(all, root.enumerate(all)));
  }

  /** Collects garbage, and returns the unloaded plugins that something still holds. */
  synchronized List<String> find() {
    processes.forgetThreads();
    // What a finalizer or a cleaner holds goes only in a later collection.
    for (int round = 0; round < 3 && !unloaded.isEmpty(); round++) {
      if (inChildren != null) {
        inChildren.run();
      }
      System.gc();
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(20));
      forgetCollected();
    }
    return List.copyOf(unloaded.values());
  }

  private void forgetCollected() {
    for (WeakReference<ClassLoader> loader : List.copyOf(unloaded.keySet())) {
      if (loader.refersTo(null)) {
        unloaded.remove(loader);
      }
    }
  }
}
