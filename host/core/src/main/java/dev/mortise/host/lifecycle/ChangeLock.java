package dev.mortise.host.lifecycle;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.process.Processes;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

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
