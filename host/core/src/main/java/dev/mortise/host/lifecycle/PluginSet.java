package dev.mortise.host.lifecycle;

import dev.mortise.api.Health;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.loading.ArchiveStore;
import dev.mortise.host.loading.LockFileVerifier;
import dev.mortise.host.loading.Watcher;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.plugin.StatusPublisher;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Processes;
import dev.mortise.host.status.PluginStatus;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** The plugins of one host, from its start to its close. */
public final class PluginSet {
  private final ChangeParts parts;
  private final Settings settings;
  private final Processes processes;
  private final Warnings warnings;
  private final HostThreads threads;
  private final ArchiveStore store;
  private final StatusPublisher publisher;
  private final Leaks leaks;
  private final Shutdown shutdown;
  private final ChangeLock lock;
  private final Reconciler reconciler;

  private volatile @Nullable Watcher watcher;

  PluginSet(
      ChangeParts parts,
      HostThreads threads,
      ArchiveStore store,
      StatusPublisher publisher,
      Leaks leaks,
      Shutdown shutdown) {
    this.parts = parts;
    this.settings = parts.settings();
    this.processes = parts.processes();
    this.warnings = parts.warnings();
    this.threads = threads;
    this.store = store;
    this.publisher = publisher;
    this.leaks = leaks;
    this.shutdown = shutdown;
    this.lock = new ChangeLock(processes);
    this.reconciler = new Reconciler(parts, store, publisher);
    publisher.publishHealth(threads, lock.bare());
  }

  public Application application() {
    return parts.application();
  }

  public PluginChanges changes() {
    return new PluginChanges(lock, reconciler, store, parts);
  }

  public List<PluginStatus> statuses() {
    return publisher.statuses();
  }

  public Map<String, Health> health() {
    return publisher.health();
  }

  public List<String> findLeaks() {
    return leaks.find();
  }

  /** Refuses calls and changes until {@link #endDeferral}. */
  public void deferStart() {
    lock.setDeferred(true);
    application().connect(PluginRegistry.notStarted(settings.defaultScheduler));
  }

  /** Follow with {@link #start}. Raises FAILURE if the host has closed meanwhile. */
  public void endDeferral() {
    lock.setDeferred(false);
    lock.change(List::of);
  }

  public void checkNotDeferred() {
    lock.checkNotDeferred();
  }

  /**
   * Starts the plugins and their processes.
   *
   * @param firstCalls if given, submits processes that begin with the others, and are the only ones
   *     that keep the run alive
   */
  public void start(@Nullable Runnable firstCalls) {
    Watcher watching = settings.watch ? new Watcher(settings, threads, warnings, store) : null;
    watcher = watching;
    Future<?> scan = store.scanAside();
    try {
      Hints.aboutFolders(settings, warnings);
      parts.factory().addClassPath();
    } finally {
      HostThreads.finish(scan);
    }
    if (firstCalls == null) {
      startAll();
    } else {
      startFor(firstCalls);
    }
    if (watching != null) {
      watching.start(changes()::rescan, reconciler::wasObstructed);
    }
  }

  /** The host has no process yet, so the caller has no turn to give up. */
  private void startAll() {
    boolean wasInterrupted = lock.acquire();
    try {
      lock.checkOpen();
      reconciler.apply();
    } finally {
      lock.release(wasInterrupted);
    }
  }

  private void startFor(Runnable firstCalls) {
    processes.runOnlyForApplication();
    Admissions held = lock.change(reconciler::applyHoldingProcesses);
    processes.runs().beginChange();
    processes.collectInto(held);
    try {
      firstCalls.run();
      held.admit();
    } finally {
      processes.collectInto(null);
      processes.runs().endChange();
    }
  }

  /** Loads and resolves, and starts nothing. */
  public List<PluginStatus> check() {
    Hints.aboutFolders(settings, warnings);
    parts.factory().addClassPath();
    store.scan(true);
    reconciler.check();
    return publisher.lastingStatuses();
  }

  /** Writes a lock file, running no plugin code. */
  public List<Path> pin(Path lockFile) {
    Hints.aboutFolders(settings, warnings);
    store.scanToPin();
    return LockFileVerifier.write(lockFile, store.found());
  }

  public void close() {
    lock.checkOutsideCallbacks();
    Watcher watching = watcher;
    if (watching != null) {
      watching.close();
    }
    boolean wasInterrupted = Thread.interrupted();
    if (stopOnce()) {
      shutdown.closeServices();
    }
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns false if the host had closed already. */
  private boolean stopOnce() {
    lock.bare().lock();
    try {
      if (lock.isClosed()) {
        return false;
      }
      lock.close();
      shutdown.stop(parts.running().serving());
      reconciler.unloadAll();
      return true;
    } finally {
      lock.bare().unlock();
    }
  }
}
