package dev.mortise.host.plugin;

import dev.mortise.api.Health;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;

/**
 * Tells listeners when an active plugin's health differs from what they last heard. A plugin may
 * report from a call or a turn that a change waits for, so the telling is left to a thread that
 * takes the change lock. Everything but {@link #reported} runs under that lock.
 */
final class HealthChanges {
  private final HostThreads threads;
  private final Lock changing;
  private final Consumer<PluginStatus> listeners;

  /** Reports that no thread has dealt with. Whoever raises it from 0 starts one. */
  private final AtomicLong pending = new AtomicLong();

  /** Each active plugin's status, with the health that listeners last heard. */
  private Map<Instance, Status> heard = Map.of();

  HealthChanges(HostThreads threads, Lock changing, Consumer<PluginStatus> listeners) {
    this.threads = threads;
    this.changing = changing;
    this.listeners = listeners;
  }

  /**
   * Follows the active plugins of a new set, given the statuses that listeners are about to hear.
   */
  void follow(Map<Instance, Status> statuses, List<PluginStatus> news) {
    Map<Instance, Status> next = new LinkedHashMap<>();
    statuses.forEach(
        (instance, status) -> {
          if (status.state() == PluginState.ACTIVE) {
            Status before = heard.get(instance);
            next.put(
                instance,
                before == null || news.contains(status) ? status : status.with(before.health()));
            instance.context().onHealthChange(this::reported);
          }
        });
    heard = next;
  }

  /** Tells of each difference. A listener may change the set meanwhile. */
  void tell() {
    for (Instance instance : List.copyOf(heard.keySet())) {
      Status before = heard.get(instance);
      Optional<Health> health = instance.context().health();
      if (before != null && !before.health().equals(health)) {
        Status status = before.with(health);
        heard.put(instance, status);
        listeners.accept(status);
      }
    }
  }

  private void reported() {
    if (pending.getAndIncrement() == 0) {
      threads.start("health", this::tellUntilQuiet);
    }
  }

  private void tellUntilQuiet() {
    for (long taken = pending.get(); taken > 0; taken = pending.addAndGet(-taken)) {
      changing.lock();
      try {
        tell();
      } finally {
        changing.unlock();
      }
    }
  }
}
