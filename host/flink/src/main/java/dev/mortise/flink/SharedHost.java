package dev.mortise.flink;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.UseGroup;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.security.PrivilegedAction;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import org.apache.flink.util.ExceptionUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A host and its mirror, which the tasks of a TaskManager share.
 *
 * <p>One thread of its own starts, changes and closes both, and only that thread touches the fields
 * that are not final or volatile. A task's thread would not do: Flink interrupts it, closes its
 * file streams, and whatever it creates can keep its job's classes in memory.
 */
final class SharedHost {
  private static final Logger LOG = LoggerFactory.getLogger(SharedHost.class);
  private static final long PAUSE_SECONDS = 5;
  private static final long CLOSE_SECONDS = 30;

  private final HostSettings settings;
  private final ScheduledExecutorService thread =
      new ScheduledThreadPoolExecutor(1, SharedHost::newThread);
  private final CompletableFuture<Boolean> closed = new CompletableFuture<>();
  private final ReadWriteLock pluginValues = new ReentrantReadWriteLock();
  private final Map<Object, UseGroup> uses = new HashMap<>();
  private final Map<String, Long> upgrades = new ConcurrentHashMap<>();
  private final Map<String, PluginStatus> lastActive = new ConcurrentHashMap<>();
  private @Nullable Future<?> predecessor;
  private volatile @Nullable Running running;

  private record Running(Mirror mirror, Host host, FolderWatch watch) {}

  /** Starts nothing yet. The host will not start before its predecessor has closed. */
  SharedHost(HostSettings settings, @Nullable Future<?> predecessor) {
    this.settings = settings;
    this.predecessor = predecessor;
  }

  @SuppressWarnings("removal") // Before Java 24, a thread keeps its maker's protection domains.
  private static Thread newThread(Runnable work) {
    PrivilegedAction<Thread> make = () -> new Thread(null, work, "mortise-flink", 0, false);
    Thread made =
        Runtime.version().feature() < 24
            ? java.security.AccessController.doPrivileged(make)
            : make.run();
    made.setContextClassLoader(SharedHost.class.getClassLoader());
    made.setDaemon(true);
    return made;
  }

  Host host() {
    return requireNonNull(running).host();
  }

  /**
   * Returns a lock that keeps upgrades off. An upgrade invalidates the values of plugin types, so a
   * call holds it from parsing such a value until it has printed the result.
   */
  Lock pluginValues() {
    return pluginValues.readLock();
  }

  /** Returns the version that serves, or empty text. For any thread, also after closing. */
  String version(String plugin) {
    return versionsOf(plugin).stream()
        .filter(status -> status.state() == PluginState.ACTIVE)
        .flatMap(status -> status.version().stream())
        .findFirst()
        .orElse("");
  }

  /** Counts the versions in the folder that cannot run. For any thread, also after closing. */
  long refusedVersions(String plugin) {
    return versionsOf(plugin).stream().filter(Inspection::cannotRun).count();
  }

  /** Counts how often this host has replaced a plugin. For any thread, also after closing. */
  long upgrades(String plugin) {
    return upgrades.getOrDefault(plugin, 0L);
  }

  /**
   * The old version is reported as stopped only if its JAR has gone or changed. Otherwise the sign
   * is that another file serves. An observer would be told outright, but adds work to every call.
   */
  private void countIfReplaced(PluginStatus news) {
    String plugin = news.name();
    boolean isReplaced = false;
    if (news.state() == PluginState.STOPPED) {
      lastActive.remove(plugin);
      isReplaced = versionsOf(plugin).stream().anyMatch(it -> it.state() == PluginState.ACTIVE);
    } else if (news.state() == PluginState.ACTIVE) {
      PluginStatus before = lastActive.put(plugin, news);
      isReplaced = before != null && !before.file().equals(news.file());
    }
    if (isReplaced) {
      upgrades.merge(plugin, 1L, Long::sum);
    }
  }

  private List<PluginStatus> versionsOf(String plugin) {
    Running now = running;
    return now == null
        ? List.of()
        : now.host().plugins().stream().filter(status -> status.name().equals(plugin)).toList();
  }

  /** Returns whether the folder has changed since a host that does not watch it started. */
  boolean isOutdated() throws InterruptedException {
    return !settings.watch()
        && onOwnThread(
            () -> {
              Running now = running;
              try {
                return now != null && !now.mirror().holds(Listing.of(settings));
              } catch (IOException e) {
                warn(Mirror.unreadable(settings, e), null);
                return false;
              }
            });
  }

  /** Starts the host if need be, and declares uses that last until their owner withdraws them. */
  <T> T declare(Object owner, Function<UseGroup, T> declaration) throws InterruptedException {
    return onOwnThread(
        () -> {
          Running now = running == null ? start() : running;
          UseGroup group = now.host().newUseGroup();
          uses.put(owner, group);
          try {
            return withoutPluginValues(() -> declaration.apply(group));
          } catch (PluginException e) {
            // The query may have been planned against files that the watch has not seen yet.
            if (!settings.watch() || !now.watch().catchUp()) {
              throw explained(e, now);
            }
          }
          try {
            return withoutPluginValues(() -> declaration.apply(group));
          } catch (PluginException e) {
            throw explained(e, now);
          }
        });
  }

  private PluginException explained(PluginException refusal, Running now) {
    StringBuilder message = new StringBuilder(settings + ": " + refusal.reason());
    for (PluginStatus status : now.host().plugins()) {
      if (Inspection.cannotRun(status)) {
        message.append('\n').append(status);
      }
    }
    return new PluginException(now.mirror().originalPaths(message.toString()), refusal);
  }

  void withdraw(Object owner) {
    thread.execute(
        () -> {
          UseGroup group = uses.remove(owner);
          Running now = running;
          if (group != null && now != null) {
            group.close();
            now.watch().rescanSoon();
          }
        });
  }

  private Running start() throws ExecutionException, InterruptedException, IOException {
    if (predecessor != null) {
      predecessor.get();
      predecessor = null;
    }
    Mirror mirror = Mirror.of(settings, warning -> warn(warning, null));
    Host host = null;
    try {
      HostBuilder builder =
          mirror
              .builder()
              .onWarning((warning, cause) -> warn(mirror.originalPaths(warning), cause))
              .onPluginChange(this::countIfReplaced)
              .onPluginChange(
                  status -> LOG.info("{}: {}", settings, mirror.originalPaths(status.toString())));
      if (settings.hasReferences()) {
        builder.config(mirror.writeReferences());
      }
      host = builder.start();
    } finally {
      if (host == null) {
        mirror.close();
      }
    }
    FolderWatch watch =
        new FolderWatch(settings, mirror, this::rescan, warning -> warn(warning, null));
    if (settings.watch()) {
      repeat(watch::look, settings.interval());
    }
    // A task's thread ends some time after its lease, and refers to its job's classes.
    repeat(host::forgetEndedThreads, Duration.ofSeconds(1));
    Running started = new Running(mirror, host, watch);
    running = started;
    return started;
  }

  private void repeat(Runnable work, Duration pause) {
    long millis = pause.toMillis();
    Future<?> unused = thread.scheduleWithFixedDelay(work, millis, millis, MILLISECONDS);
  }

  /** Returns whether all that the folder holds runs now, so that no retry is needed. */
  private boolean rescan() {
    if (!pausePluginValues()) {
      throw new PluginException(
          "the upgrade waits, because a call that holds a value of a plugin type does not return");
    }
    try {
      host().rescan();
    } finally {
      pluginValues.writeLock().unlock();
    }
    return host().plugins().stream().noneMatch(Inspection::cannotRun);
  }

  /**
   * Declaring changes a version only seldom, so one slow call does not keep a task from opening.
   */
  private <T> T withoutPluginValues(Callable<T> declaration) throws Exception {
    boolean isPaused = pausePluginValues();
    try {
      return declaration.call();
    } finally {
      if (isPaused) {
        pluginValues.writeLock().unlock();
      }
    }
  }

  private boolean pausePluginValues() {
    try {
      return pluginValues.writeLock().tryLock(PAUSE_SECONDS, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void warn(String message, @Nullable Throwable cause) {
    LOG.warn("{}: {}", settings, message, cause);
  }

  private <T> T onOwnThread(Callable<T> work) throws InterruptedException {
    try {
      return thread.submit(work).get();
    } catch (ExecutionException e) {
      Throwable cause = requireNonNull(e.getCause());
      ExceptionUtils.rethrowIfFatalErrorOrOOM(cause);
      throw cause instanceof PluginException refusal
          ? refusal
          : new PluginException("the host of " + settings + " cannot start: " + cause, cause);
    }
  }

  Future<?> closed() {
    return closed;
  }

  /** Closes the host and deletes the mirror. That goes on if the caller stops waiting for it. */
  void close(Runnable afterwards) {
    thread.execute(
        () -> {
          try {
            stop();
          } catch (ExecutionException | InterruptedException | RuntimeException e) {
            warn("closing the host failed", e);
          } finally {
            thread.shutdown();
            afterwards.run();
            closed.complete(true);
          }
        });
    try {
      closed.get(CLOSE_SECONDS, SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException e) {
      warn("the host is still closing after " + CLOSE_SECONDS + " s", null);
    }
  }

  private void stop() throws ExecutionException, InterruptedException {
    if (predecessor != null) {
      predecessor.get();
    }
    Running last = running;
    running = null;
    if (last != null) {
      try (Mirror unused = last.mirror()) {
        last.host().close();
      }
    }
  }
}
