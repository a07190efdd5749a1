package dev.mortise.host.lifecycle;

import java.util.concurrent.locks.Lock;
import dev.mortise.api.Health;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.OptionSetting;
import dev.mortise.host.config.Settings;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.ArchiveStore;
import dev.mortise.host.loading.LockFileVerifier;
import dev.mortise.host.loading.Watcher;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.plugin.Status;
import dev.mortise.host.plugin.StatusPublisher;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.wiring.Resolver;
import dev.mortise.host.wiring.Wiring;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lets one thread at a time change a host's plugins, from its start until it closes. */
final class ChangeLock {
  private final Processes processes;

  /** Fair, so that a stream of health reports holds back no change. */
  private final ReentrantLock lock = new ReentrantLock(true);

  private volatile boolean isDeferred;

  /** Guarded by the lock. */
  private boolean isClosed;

  ChangeLock(Processes processes) {
    this.processes = processes;
  }

  /** Returns the lock itself, which checks nothing. */
  Lock bare() {
    return lock;
  }

  /** Makes a change for any caller. A process gives up its turn meanwhile. */
  <T> T change(Supplier<T> change) {
    checkOutsideCallbacks();
    checkNotDeferred();
    return processes
        .current()
        .withoutTurn(
            () -> {
              boolean wasInterrupted = acquire();
              try {
                checkOpen();
                return change.get();
              } finally {
                release(wasInterrupted);
              }
            });
  }

  /**
   * Takes the lock, and puts off the thread's interrupt, with which it could read no file. Pass the
   * result to {@link #release}.
   */
  @SuppressWarnings("LockNotBeforeTry") // The caller has the try.
  boolean acquire() {
    boolean wasInterrupted = Thread.interrupted();
    lock.lock();
    return wasInterrupted;
  }

  void release(boolean wasInterrupted) {
    lock.unlock();
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }

  void setDeferred(boolean deferred) {
    isDeferred = deferred;
  }

  /** Refuses all later changes. The caller holds the lock. */
  void close() {
    isClosed = true;
  }

  boolean isClosed() {
    return isClosed;
  }

  void checkOpen() {
    if (isClosed) {
      throw new PluginException("the host is closed");
    }
  }

  void checkNotDeferred() {
    if (isDeferred) {
      throw new PluginException("the host has not started");
    }
  }

  void checkOutsideCallbacks() {
    if (processes.stacks().isInCallback()) {
      throw new PluginException(
          "a lifecycle or scheduler callback cannot change the host's plugins");
    }
  }
}
