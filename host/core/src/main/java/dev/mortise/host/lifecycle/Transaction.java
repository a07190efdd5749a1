package dev.mortise.host.lifecycle;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.mortise.host.config.Settings;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.wiring.Candidate;
import dev.mortise.host.wiring.Wiring;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Carries out plans until one succeeds. First start is the case in which nothing leaves; a plan in
 * which something does is a {@link Swap}.
 */
final class Transaction implements AutoCloseable {
  private final ChangeParts parts;
  private final Settings settings;
  private final PluginStarter starter;
  private final RunningPlugins running;

  Transaction(ChangeParts parts) {
    this.parts = parts;
    this.settings = parts.settings();
    this.starter = parts.newStarter();
    this.running = parts.running();
  }

  Outcome attempt(Wiring<Instance> plan) {
    List<Instance> leaving = running.leavingIn(plan);
    List<Instance> arriving = running.arrivingIn(plan);
    starter.abandonAllBut(plan.order());
    for (Instance newcomer : arriving) {
      newcomer.context().setInherited(running.stateKeptFor(newcomer.name()));
    }
    if (leaving.isEmpty()) {
      return add(arriving, plan);
    }
    // No call needs to wait for newcomers that have nothing to do with the swap.
    List<Instance> bystanders = bystanders(arriving, plan);
    List<Instance> meanwhile = new ArrayList<>(running.serving());
    meanwhile.addAll(bystanders);
    if (!starter.prepare(
        bystanders, plan, new PluginRegistry(meanwhile, Map.of(), settings.defaultScheduler))) {
      return new Outcome.NewcomerFailed();
    }
    arriving.removeAll(bystanders);
    return new Swap(parts, starter, plan, leaving, arriving).run();
  }

  private Outcome add(List<Instance> arriving, Wiring<Instance> plan) {
    PluginRegistry registry = PluginRegistry.of(plan, settings.defaultScheduler);
    if (!starter.prepare(arriving, plan, registry)) {
      return new Outcome.NewcomerFailed();
    }
    starter.commit(plan, registry);
    running.become(plan);
    return new Outcome.Committed();
  }

  /** Returns the newcomers that replace nothing, and need nothing that is being replaced. */
  private List<Instance> bystanders(List<Instance> arriving, Wiring<Instance> plan) {
    Set<String> runningNames = running.all().stream().map(Instance::name).collect(toSet());
    Set<Candidate> unready = new HashSet<>(arriving);
    List<Instance> bystanders = new ArrayList<>();
    for (Instance newcomer : arriving) {
      if (!runningNames.contains(newcomer.name())
          && Collections.disjoint(unready, newcomer.exporters())
          && newcomer.declared().uses().stream()
              .noneMatch(
                  use -> unready.contains(requireNonNull(plan.links().get(use)).provider()))) {
        bystanders.add(newcomer);
        unready.remove(newcomer);
      }
    }
    return bystanders;
  }

  /** Returns the processes that the new plugins have spawned, which have not begun yet. */
  Admissions admissions() {
    return starter.admissions();
  }

  /** Stops the newcomers that were prepared in vain, and lets model time move again. */
  @Override
  public void close() {
    starter.abandonAllBut(List.of());
    parts.events().finishEdits();
    parts.processes().runs().releaseClocks();
  }
}
