package dev.mortise.host.wiring;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Puts providers before their users. In a cycle, optional uses give way before required ones. */
final class StartOrder {
  private StartOrder() {}

  static <C extends Candidate> List<C> of(
      List<C> plugins,
      Map<Candidate, List<Candidate>> required,
      Map<Candidate, List<Candidate>> optional) {
    Map<Candidate, List<Candidate>> both = new HashMap<>();
    Map<Candidate, C> typed = new HashMap<>();
    for (C plugin : plugins) {
      List<Candidate> providers = new ArrayList<>(required.getOrDefault(plugin, List.of()));
      providers.addAll(optional.getOrDefault(plugin, List.of()));
      both.put(plugin, providers);
      typed.put(plugin, plugin);
    }
    // The second pass moves a plugin only where the first broke a cycle at a required use.
    List<C> order = new ArrayList<>();
    for (Candidate plugin : providersFirst(providersFirst(plugins, both), required)) {
      order.add(requireNonNull(typed.get(plugin)));
    }
    return order;
  }

  /** A depth-first walk with its own stack, since a chain of plugins can be long. */
  private static List<Candidate> providersFirst(
      List<? extends Candidate> plugins, Map<Candidate, List<Candidate>> providers) {
    // Walks by hand: every start runs this, and Guava's graph classes take time to load.
    List<Candidate> order = new ArrayList<>();
    Set<Candidate> seen = new HashSet<>();
    Deque<Candidate> path = new ArrayDeque<>();
    Deque<Iterator<? extends Candidate>> pending = new ArrayDeque<>();
    pending.push(plugins.iterator());
    while (!path.isEmpty() || pending.element().hasNext()) {
      if (!pending.element().hasNext()) {
        pending.pop();
        order.add(path.pop());
        continue;
      }
      Candidate next = pending.element().next();
      if (seen.add(next)) {
        path.push(next);
        pending.push(providers.getOrDefault(next, List.of()).iterator());
      }
    }
    return order;
  }
}
