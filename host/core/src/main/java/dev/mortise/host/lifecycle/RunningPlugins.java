package dev.mortise.host.lifecycle;

import dev.mortise.api.value.Value;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.wiring.Wiring;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The plugins that the last change has left running, providers first. Only the thread that holds
 * the change lock uses this.
 *
 * <p>An exclusive plugin that was stopped for an upgrade, and of which no version would start, is
 * <em>stranded</em>. It stays in the list, so that its JAR and its state are kept for the next try.
 */
final class RunningPlugins {
  private final Set<String> disabled;
  private final List<Instance> all = new ArrayList<>();
  private final Map<Instance, Value> stranded = new HashMap<>();
  private final Map<String, Integer> places = new HashMap<>();

  RunningPlugins(Set<String> disabled) {
    this.disabled = disabled;
  }

  /** Returns a live view, with the stranded ones. */
  List<Instance> all() {
    return Collections.unmodifiableList(all);
  }

  List<Instance> serving() {
    List<Instance> serving = new ArrayList<>(all);
    serving.removeAll(stranded.keySet());
    return serving;
  }

  List<Instance> leavingIn(Wiring<Instance> plan) {
    List<Instance> leaving = serving();
    leaving.removeAll(new HashSet<>(plan.order()));
    return leaving;
  }

  List<Instance> arrivingIn(Wiring<Instance> plan) {
    List<Instance> arriving = new ArrayList<>(plan.order());
    arriving.removeAll(new HashSet<>(all));
    return arriving;
  }

  /** Numbers names in the order in which they first start. A name keeps its number. */
  int placeOf(String name) {
    Integer known = places.putIfAbsent(name, places.size());
    return known != null ? known : places.size() - 1;
  }

  /** Returns what a stranded plugin of that name handed over; NOTHING if there is none. */
  Value stateKeptFor(String name) {
    for (Map.Entry<Instance, Value> entry : stranded.entrySet()) {
      if (entry.getKey().name().equals(name)) {
        return entry.getValue();
      }
    }
    return Value.NOTHING;
  }

  /**
   * Takes a committed plan. A stranded plugin is forgotten once it runs, is disabled or has gone.
   */
  void become(Wiring<Instance> plan) {
    for (Instance old : List.copyOf(stranded.keySet())) {
      if (disabled.contains(old.name())
          || plan.order().stream().anyMatch(old::isSucceededBy)
          || plan.verdicts().keySet().stream().noneMatch(it -> it.name().equals(old.name()))) {
        stranded.remove(old);
      }
    }
    all.clear();
    all.addAll(plan.order());
    all.addAll(stranded.keySet());
  }

  /** Notes that a plugin which was stopped for an upgrade runs again. */
  void replace(Instance stopped, Instance restarted) {
    all.set(all.indexOf(stopped), restarted);
  }

  void strand(Instance stopped, Value state) {
    stranded.put(stopped, state);
  }

  void clear() {
    all.clear();
    stranded.clear();
  }
}
