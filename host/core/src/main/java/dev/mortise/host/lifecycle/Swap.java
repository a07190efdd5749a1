package dev.mortise.host.lifecycle;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.mortise.api.value.Value;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.drain.Drain;
import dev.mortise.host.drain.Obstacle;
import dev.mortise.host.event.UpgradeEdits;
import dev.mortise.host.loading.RegistryHandOver;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Observation;
import dev.mortise.host.process.Processes;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.wiring.Resolver;
import dev.mortise.host.wiring.Wiring;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to replace or stop running plugins. {@link #run} reads as its steps; the design note
 * in {@code dev.mortise.host.process} traces them.
 */
final class Swap {
  /** A {@code handOver} is repeated if one of its plugin's threads had to be let in meanwhile. */
  private static final int HAND_OVER_TRIES = 3;

  private static final int FEW_PLUGINS = 8;

  private final Settings settings;
  private final Processes processes;
  private final UpgradeEdits edits;
  private final Supervisor supervisor;
  private final PluginStopper stopper;
  private final PluginFactory factory;
  private final RunningPlugins running;
  private final Warnings warnings;
  private final PluginStarter starter;

  /** Starts old versions again. Their processes begin at once, and not with the newcomers'. */
  private final PluginStarter restarter;

  private final Wiring<Instance> plan;
  private final PluginRegistry registry;
  private final List<Instance> leaving;
  private final List<Instance> arriving;

  /** The exclusive plugins that have been stopped already, with the state that they handed over. */
  private final Map<Instance, Value> stopped = new LinkedHashMap<>();

  private final List<RegistryHandOver> vacated = new ArrayList<>();

  Swap(
      ChangeParts host,
      PluginStarter starter,
      Wiring<Instance> plan,
      List<Instance> leaving,
      List<Instance> arriving) {
    this.settings = host.settings();
    this.processes = host.processes();
    this.edits = host.events().edits();
    this.supervisor = host.supervisor();
    this.stopper = host.stopper();
    this.factory = host.factory();
    this.running = host.running();
    this.warnings = host.warnings();
    this.starter = starter;
    this.restarter = host.newStarter();
    this.plan = plan;
    this.registry = PluginRegistry.of(plan, settings.defaultScheduler);
    this.leaving = leaving;
    this.arriving = arriving;
  }

  Outcome run() {
    // One thread for each handOver, one for initialize and one for start.
    try (SpareThreads spares = supervisor.startSpares(Math.min(leaving.size(), FEW_PLUGINS) + 2)) {
      return swap();
    }
  }

  private Outcome swap() {
    long began = System.nanoTime();
    try (Drain drain =
        Drain.begin(
            processes, gated(), Instance.scopes(leaving), settings.time(Limit.DRAIN_MILLIS))) {
      Optional<Outcome> failure =
          awaitWork(drain).or(() -> handOver(drain)).or(() -> startNewcomers(drain));
      if (failure.isPresent()) {
        rollBack(drain);
        observe(began, false);
        return failure.get();
      }
      starter.commit(plan, registry);
      running.become(plan);
      leaving.forEach(old -> old.scope().retire());
      drain.openGate();
      observe(began, true);
      reportOverdue(drain, plugin -> true);
      stopLast(leaving.stream().filter(old -> !stopped.containsKey(old)).toList());
      stopper.setAsideAddresses(leaving, plan.order());
      return new Outcome.Committed();
    } finally {
      processes.stopCollecting();
      restarter.admissions().admit();
    }
  }

  private void observe(long began, boolean isCommitted) {
    Observation observation = processes.observation();
    if (observation != null) {
      List<String> replaced =
          leaving.stream().map(Instance::name).filter(it -> registry.plugin(it) != null).toList();
      if (!replaced.isEmpty()) {
        observation.upgrade(replaced, isCommitted, Duration.ofNanos(System.nanoTime() - began));
      }
    }
  }

  /** A user's calls must end too if one could find an optional function present, and then gone. */
  private Set<PluginScope> gated() {
    Set<PluginScope> gated = Instance.scopes(leaving);
    for (Instance user : running.serving()) {
      for (Use use : leaving.contains(user) ? List.<Use>of() : user.declared().uses()) {
        if (use.isPresent() && requireNonNull(plan.links().get(use)).function() == null) {
          gated.add(user.scope());
        }
      }
    }
    return gated;
  }

  private Optional<Outcome> awaitWork(Drain drain) {
    Optional<Outcome> late = drain.await().map(this::blockedBy);
    if (late.isPresent()) {
      return late;
    }
    // A process may have been attached to a leaving scheduler since the plan was made.
    Map<PluginScope, String> serving = Eviction.servingOthers(processes, Instance.scopes(leaving));
    return leaving.stream()
        .filter(old -> serving.containsKey(old.scope()))
        .findFirst()
        .map(
            old ->
                blocked(old, old.label() + " cannot be stopped while " + serving.get(old.scope())));
  }

  private Outcome blockedBy(Obstacle obstacle) {
    List<Instance> inside =
        leaving.stream().filter(old -> old.scope() == obstacle.plugin()).toList();
    return new Outcome.Blocked(
        (inside.isEmpty() ? leaving : inside).stream().map(Instance::name).collect(toSet()),
        afterLimit() + obstacle.description());
  }

  private static Outcome blocked(Instance old, String reason) {
    return new Outcome.Blocked(Set.of(old.name()), reason);
  }

  private String afterLimit() {
    return "after the limit of " + settings.limit(Limit.DRAIN_MILLIS) + " ms (drainMillis), ";
  }

  /** Users go first, so that what they flush into a provider is part of the provider's state. */
  private Optional<Outcome> handOver(Drain drain) {
    leaving.forEach(old -> edits.watch(old.scope(), false));
    for (int i = leaving.size() - 1; i >= 0; i--) {
      Instance old = leaving.get(i);
      Instance heir = registry.plugin(old.name());
      Optional<Outcome> failure = heir == null ? Optional.empty() : handOver(old, heir, drain);
      if (failure.isPresent()) {
        return failure;
      }
    }
    return Optional.empty();
  }

  private Optional<Outcome> handOver(Instance old, Instance heir, Drain drain) {
    AtomicReference<Value> state = new AtomicReference<>(Value.NOTHING);
    int tries = 0;
    do {
      boolean mayRepeat = ++tries < HAND_OVER_TRIES;
      drain.beginCallback(old.scope());
      Supervisor.Fault fault =
          supervisor
              .watchedBy(thread -> drain.watchCallback(thread, mayRepeat))
              .runUntilFault(List.of(old), null, unused -> state.set(old.handOver()));
      Optional<Outcome> late = drain.endCallback().map(this::blockedBy);
      if (fault != null) {
        return Optional.of(
            blocked(
                old,
                "handOver of "
                    + old.label()
                    + " failed: "
                    + Failures.describe(fault.thrown())
                    + "; disable and enable the plugin to start it afresh"));
      }
      if (late.isPresent()) {
        return late;
      }
    } while (drain.wasCallbackDisturbed());
    drain.setHandedOver(old.scope());
    Value handedOver = requireNonNull(state.get());
    heir.context().setInherited(handedOver);
    return isExclusive(old, heir) ? stopFirst(old, handedOver, drain) : Optional.empty();
  }

  private boolean isExclusive(Instance old, Instance heir) {
    return old.declared().isExclusive()
        || heir.declared().isExclusive()
        || settings.exclusive.contains(old.name());
  }

  private Optional<Outcome> stopFirst(Instance old, Value state, Drain drain) {
    stopped.put(old, state);
    drain.beginCallback(old.scope());
    stopper.stop(List.of(old), thread -> drain.watchCallback(thread, false));
    Optional<Outcome> late = drain.endCallback().map(this::blockedBy);
    List<RegistryHandOver> handOvers = registryHandOvers(List.of(old));
    vacated.addAll(handOvers);
    runAll(handOvers, RegistryHandOver::vacate);
    return late;
  }

  private void stopLast(List<Instance> plugins) {
    List<RegistryHandOver> handOvers = registryHandOvers(plugins);
    runAll(handOvers, RegistryHandOver::beforeOldStops);
    stopper.stop(plugins);
    runAll(handOvers, RegistryHandOver::afterOldStopped);
  }

  private List<RegistryHandOver> registryHandOvers(List<Instance> plugins) {
    List<RegistryHandOver> handOvers = new ArrayList<>();
    for (Instance old : plugins) {
      Instance heir = registry.plugin(old.name());
      RegistryHandOver handOver =
          heir == null
              ? null
              : RegistryHandOver.between(
                  old.bundle().loader(), heir.bundle().loader(), old.name(), old.label(), warnings);
      if (handOver != null) {
        handOvers.add(handOver);
      }
    }
    return handOvers;
  }

  /** Registries call the objects in them, so these steps are supervised like callbacks. */
  private void runAll(List<RegistryHandOver> handOvers, Supervisor.Job<RegistryHandOver> step) {
    for (Supervisor.Fault fault : supervisor.runAll(handOvers, step)) {
      warnings.threw("updating the JDK's registries", fault.thrown());
    }
  }

  private Optional<Outcome> startNewcomers(Drain drain) {
    if (prepare(starter, arriving, plan, registry, drain)) {
      return Optional.empty();
    }
    for (Instance old : leaving) {
      Instance heir = registry.plugin(old.name());
      if (heir != null && !stopped.containsKey(old) && BusyResource.isCauseOf(heir.thrown())) {
        heir.fail(BusyResource.remedy(old.name()), null);
      }
    }
    return Optional.of(new Outcome.NewcomerFailed());
  }

  private boolean prepare(
      PluginStarter by,
      List<Instance> newcomers,
      Wiring<Instance> wiring,
      PluginRegistry names,
      Drain drain) {
    for (Instance newcomer : newcomers) {
      drain.addNewcomer(newcomer.scope());
      by.holdProcessesOf(newcomer);
      for (Instance old : leaving) {
        if (old.name().equals(newcomer.name())) {
          old.setSuccessor(newcomer);
        }
      }
    }
    return by.prepare(newcomers, wiring, names);
  }

  private void rollBack(Drain drain) {
    starter.abandon(arriving);
    for (Instance old : leaving) {
      old.setSuccessor(null);
      if (!stopped.containsKey(old)) {
        edits.forget(old.scope());
      }
    }
    if (!stopped.isEmpty()) {
      runAll(vacated, RegistryHandOver::restore);
      reportOverdue(drain, Instance.scopes(stopped.keySet())::contains);
      while (!restartStopped(drain)) {
        // The one that failed stays out of the next try.
      }
    }
  }

  /** Starts the stopped plugins again with their state. Returns false if one of them failed. */
  private boolean restartStopped(Drain drain) {
    Map<Instance, Instance> nextLives = new HashMap<>();
    List<Instance> candidates = running.serving();
    stopped.forEach(
        (old, state) -> {
          Instance next = factory.nextLife(old);
          next.context().setInherited(state);
          nextLives.put(old, next);
          candidates.set(candidates.indexOf(old), next);
        });
    Wiring<Instance> before = Resolver.resolve(candidates, Set.of());
    List<Instance> restarting = before.order().stream().filter(nextLives::containsValue).toList();
    PluginRegistry names = PluginRegistry.of(before, settings.defaultScheduler);
    if (!prepare(restarter, restarting, before, names, drain)) {
      for (Instance next : restarting) {
        if (!next.problems().isEmpty()) {
          next.fail(stranded(next), null);
        }
      }
      restarter.abandon(restarting);
      return false;
    }
    nextLives.forEach(
        (old, next) -> {
          if (restarting.contains(next)) {
            running.replace(old, next);
          } else {
            old.setSuccessor(null);
            old.scope().setWhyGone(stranded(old));
            running.strand(old, requireNonNull(stopped.get(old)));
          }
        });
    restarter.commit(before, names);
    stopper.setAsideAddresses(List.copyOf(stopped.keySet()), running.serving());
    return true;
  }

  private static String stranded(Instance plugin) {
    return plugin.label()
        + " was stopped for an upgrade that failed, and has not started again; its state is kept,"
        + " and enable tries again with it";
  }

  private void reportOverdue(Drain drain, Predicate<@Nullable PluginScope> isStopped) {
    for (Obstacle overdue : drain.overdueProcesses()) {
      if (isStopped.test(overdue.plugin())) {
        warnings.warn(afterLimit() + overdue.describeTermination(), null);
      }
    }
  }
}
