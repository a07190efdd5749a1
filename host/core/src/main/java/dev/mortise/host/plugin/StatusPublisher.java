package dev.mortise.host.plugin;

import dev.mortise.api.Health;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.locks.Lock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The status of every plugin, and the telling of each change to listeners and warnings. */
public final class StatusPublisher {
  private final Warnings warnings;
  private final List<Consumer<PluginStatus>> listeners;
  private Map<Instance, Status> current = Map.of();
  private @Nullable HealthChanges healthChanges;

  /** The same, by name, for any thread. */
  private volatile List<Map.Entry<Instance, Status>> sorted = List.of();

  public StatusPublisher(Warnings warnings, List<Consumer<PluginStatus>> listeners) {
    this.warnings = warnings;
    this.listeners = listeners;
  }

  /** Has listeners hear of health too, under the lock that is held for {@link #publish}. */
  public void publishHealth(HostThreads threads, Lock changing) {
    if (hasListeners()) {
      healthChanges = new HealthChanges(threads, changing, this::tell);
    }
  }

  public boolean hasListeners() {
    return !listeners.isEmpty();
  }

  /** Returns the statuses, with each running plugin's health and its processes' last failure. */
  public List<PluginStatus> statuses() {
    List<PluginStatus> statuses = new ArrayList<>();
    for (Map.Entry<Instance, Status> entry : sorted) {
      Status status = entry.getValue();
      if (status.state() == PluginState.ACTIVE) {
        PluginContext context = entry.getKey().context();
        Optional<String> failure = entry.getKey().scope().processFailure();
        status = status.with(context.health());
        if (failure.isPresent()) {
          status = status.noting(context.withoutSecrets(failure.get()));
        }
      }
      statuses.add(status);
    }
    return List.copyOf(statuses);
  }

  /** Returns the statuses with their Java source written, so that it outlasts the plugins. */
  public List<PluginStatus> lastingStatuses() {
    List<PluginStatus> statuses = statuses();
    for (PluginStatus status : statuses) {
      status.declarations().forEach(Declaration::javaMethod);
    }
    return statuses;
  }

  /** Returns the health of each plugin that should run, by name. */
  public Map<String, Health> health() {
    List<Map.Entry<Instance, Status>> entries = sorted;
    Map<String, Health> health = new TreeMap<>();
    List<Instance> serving = new ArrayList<>();
    for (Map.Entry<Instance, Status> entry : entries) {
      if (entry.getValue().state() == PluginState.ACTIVE) {
        serving.add(entry.getKey());
        health.put(entry.getValue().name(), entry.getKey().context().health().orElse(Health.up()));
      }
    }
    for (Map.Entry<Instance, Status> entry : entries) {
      Status status = entry.getValue();
      // An unreadable upgrade is named after its file, so comparing names is not enough.
      if ((status.state() == PluginState.FAILED || status.state() == PluginState.WAITING)
          && serving.stream().noneMatch(old -> old.isSucceededBy(entry.getKey()))) {
        health.putIfAbsent(status.name(), Health.down(status.toString()));
      }
    }
    return Collections.unmodifiableMap(health);
  }

  /**
   * Takes the new statuses, and returns those that are news.
   *
   * @param whyGone the reason for a plugin that is gone with no successor
   */
  public List<PluginStatus> publish(Map<Instance, Status> next, String whyGone) {
    Map<Instance, Status> previous = current;
    record(next);

    Set<String> known = new HashSet<>();
    List<PluginStatus> news = new ArrayList<>();
    for (Map.Entry<Instance, Status> old : previous.entrySet()) {
      Status status = old.getValue();
      if (status.state() != PluginState.ACTIVE) {
        known.add(status.file() + " " + status);
      } else if (!next.containsKey(old.getKey())) {
        Optional<Status> heir =
            next.values().stream()
                .filter(it -> it.state() == PluginState.ACTIVE && it.name().equals(status.name()))
                .findFirst();
        boolean stillListed =
            next.keySet().stream()
                .anyMatch(
                    it ->
                        it.archive() == old.getKey().archive() && it.name().equals(status.name()));
        news.add(
            0,
            status.stopped(
                heir.map(it -> "replaced by " + it.label())
                    .orElse(stillListed ? "what it imports has changed" : whyGone)));
      }
    }
    for (Map.Entry<Instance, Status> entry : next.entrySet()) {
      Status status = entry.getValue();
      Status before = previous.get(entry.getKey());
      boolean active = status.state() == PluginState.ACTIVE;
      if (active
          ? before == null
              || before.state() != status.state()
              || !before.reason().equals(status.reason())
          : !known.contains(status.file() + " " + status)) {
        news.add(status);
        if (status.state() == PluginState.FAILED
            || status.state() == PluginState.WAITING
            || (active && status.reason().isPresent())) {
          warnings.warn(status.toString(), entry.getKey().thrown());
        }
      }
    }
    if (healthChanges != null) {
      healthChanges.follow(next, news);
    }
    for (PluginStatus status : news) {
      tell(status);
    }
    if (healthChanges != null) {
      healthChanges.tell();
    }
    return List.copyOf(news);
  }

  /** Takes the new statuses, and tells nobody. */
  public void record(Map<Instance, Status> next) {
    current = next;
    List<Map.Entry<Instance, Status>> entries = new ArrayList<>(next.entrySet());
    entries.sort(new ByName());
    sorted = entries;
  }

  private void tell(PluginStatus status) {
    for (Consumer<PluginStatus> listener : listeners) {
      try {
        listener.accept(status);
      } catch (Throwable thrown) {
        warnings.threw("a listener for plugin changes", thrown);
      }
    }
  }

  private static final class ByName implements Comparator<Map.Entry<Instance, Status>> {
    @Override
    public int compare(Map.Entry<Instance, Status> a, Map.Entry<Instance, Status> b) {
      return a.getValue().name().compareTo(b.getValue().name());
    }
  }
}
