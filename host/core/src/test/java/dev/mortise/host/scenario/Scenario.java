package dev.mortise.host.scenario;

import dev.mortise.host.scenario.shared.Fault;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.Role;
import dev.mortise.host.scenario.shared.Worker;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * A whole scenario as plain data. The seed also fixes the sequence of operations, but not the way
 * in which threads interleave.
 */
record Scenario(
    long seed,
    String scheduler,
    List<Member> plugins,
    Set<Feature> features,
    List<Change> changes) {

  /** A plugin, with the numbers of those whose functions it declares uses of. */
  record Member(Worker worker, boolean exclusive, List<Integer> providers, boolean isolated) {}

  /** Something that the application does while the load runs. */
  sealed interface Change {
    /** Returns how many operations begin before it. */
    int delay();
  }

  /** New versions of some plugins in one rescan. The fault is in the first of them. */
  record Upgrade(int delay, List<Integer> plugins, Fault fault) implements Change {}

  record DisableAndEnable(int delay, int plugin) implements Change {}

  boolean has(Feature feature) {
    return features.contains(feature);
  }

  boolean isExclusive(int plugin) {
    return has(Feature.EXCLUSIVE) && plugins.get(plugin).exclusive();
  }

  boolean isIsolated(int plugin) {
    return plugins.get(plugin).isolated();
  }

  boolean hasIsolated() {
    return plugins.stream().anyMatch(Member::isolated);
  }

  /** Returns a plugin and all that require it, directly or not. */
  Set<Integer> withDependants(int plugin) {
    Set<Integer> found = new TreeSet<>(Set.of(plugin));
    for (int round = 0; round < plugins.size(); round++) {
      for (int user = 0; user < plugins.size(); user++) {
        if (!Collections.disjoint(found, plugins.get(user).providers())
            || (has(Feature.WRITE_BEHIND) && found.contains(Role.JOURNAL))) {
          found.add(user);
        }
      }
    }
    return found;
  }

  Scenario without(Collection<Feature> dropped) {
    Set<Feature> rest = new TreeSet<>(features);
    rest.removeAll(dropped);
    return new Scenario(seed, scheduler, plugins, rest, changes);
  }

  Scenario withChanges(List<Change> others) {
    return new Scenario(seed, scheduler, plugins, features, List.copyOf(others));
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder("seed " + seed + " on " + scheduler + " " + features);
    for (int i = 0; i < plugins.size(); i++) {
      text.append("\n  ").append(Role.name(i)).append(": ").append(plugins.get(i));
    }
    changes.forEach(change -> text.append("\n  ").append(change));
    return text.toString();
  }
}
