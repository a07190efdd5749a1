package dev.mortise.flink;

import static java.util.Objects.requireNonNull;

import dev.mortise.host.UseGroup;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One task's share in this JVM's host for some settings. The first lease starts the host, and the
 * last one closes it.
 *
 * @param <T> what the task calls: a handle or a bound interface
 */
final class HostLease<T> implements AutoCloseable {
  /** Guards itself and each entry's count. Nothing waits while it holds this lock. */
  private static final Map<HostSettings, Entry> HOSTS = new HashMap<>();

  private static final class Entry {
    final SharedHost host;
    int leases;

    Entry(SharedHost host) {
      this.host = host;
    }
  }

  private final HostSettings settings;
  private final Entry entry;
  private final AtomicBoolean closed = new AtomicBoolean();
  private @Nullable T use;

  private HostLease(HostSettings settings) {
    this.settings = settings;
    synchronized (HOSTS) {
      Entry found = HOSTS.get(settings);
      if (found == null || found.leases == 0) {
        // A host that is closing may still hold a port or a locked file.
        found = new Entry(new SharedHost(settings, found == null ? null : found.host.closed()));
        HOSTS.put(settings, found);
      }
      found.leases++;
      entry = found;
    }
  }

  /** Joins the host and declares a use, which lasts until the lease is closed. */
  static <T> HostLease<T> open(HostSettings settings, Function<UseGroup, T> declaration)
      throws InterruptedException {
    while (true) {
      HostLease<T> lease = new HostLease<>(settings);
      try {
        if (!lease.shared().isOutdated()) {
          lease.use = lease.shared().declare(lease, declaration);
          return lease;
        }
        // Its tasks keep the rules that they began with, and this one begins with today's.
        lease.forgetHost();
      } finally {
        if (lease.use == null) {
          lease.close();
        }
      }
    }
  }

  /** Returns whether a host for some settings runs or is closing. */
  static boolean hasHost(HostSettings settings) {
    synchronized (HOSTS) {
      return HOSTS.containsKey(settings);
    }
  }

  SharedHost shared() {
    return entry.host;
  }

  T use() {
    return requireNonNull(use);
  }

  private void forgetHost() {
    synchronized (HOSTS) {
      HOSTS.remove(settings, entry);
    }
  }

  @Override
  public void close() {
    if (closed.getAndSet(true)) {
      return;
    }
    entry.host.withdraw(this);
    boolean isLast;
    synchronized (HOSTS) {
      isLast = --entry.leases == 0;
    }
    if (isLast) {
      entry.host.close(this::forgetHost);
    }
  }
}
