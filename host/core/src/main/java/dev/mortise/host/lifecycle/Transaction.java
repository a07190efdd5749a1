package dev.mortise.host.lifecycle;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.Drain;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.loading.Sharing;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.wiring.Candidate;
import dev.mortise.host.wiring.Wiring;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Carries out plans until one succeeds. First start is the case in which nothing leaves.
 *
 * <p>The order is: drain calls, hold processes still, hand over, initialize, start; then commit,
 * which cannot fail; then end the old processes, stop the old plugins, and admit the new processes.
 */
final class Transaction {
  /** How an attempt ended. */
  sealed interface Outcome {
    record Committed() implements Outcome {}

    /** A new plugin failed, and has that as its problem now. */
    record NewcomerFailed() implements Outcome {}

    /** Some running plugins could not be made ready to leave. */
    record Blocked(List<Instance> plugins, String reason) implements Outcome {}
  }

  private final Settings settings;
  private final Processes processes;
  private final Supervisor supervisor;
  private final PluginStopper stopper;
  private final Sharing sharing;
  private final Warnings warnings;
  private final Application application;
  private final List<Instance> running;
  private final Admissions admissions = new Admissions();

  /**
   * Newcomers that have been initialized, in order. They stay so from one attempt to the next if
   * they can.
   */
  private final List<Instance> prepared = new ArrayList<>();

  Transaction(
      Settings settings,
      Processes processes,
      Supervisor supervisor,
      PluginStopper stopper,
      Sharing sharing,
      Warnings warnings,
      Application application,
      List<Instance> running) {
    this.settings = settings;
    this.processes = processes;
    this.supervisor = supervisor;
    this.stopper = stopper;
    this.sharing = sharing;
    this.warnings = warnings;
    this.application = application;
    this.running = running;
  }

  Outcome attempt(Wiring<Instance> plan, PluginRegistry registry) {
    Set<Instance> planned = new HashSet<>(plan.order());
    List<Instance> leaving = without(running, planned);
    List<Instance> arriving = without(plan.order(), new HashSet<>(running));
    abandon(without(prepared, planned));
    if (leaving.isEmpty()) {
      if (!prepare(arriving, plan, registry)) {
        return new Outcome.NewcomerFailed();
      }
      commit(plan, registry);
      return new Outcome.Committed();
    }
    // No call needs to wait for newcomers that have nothing to do with the swap.
    List<Instance> bystanders = bystanders(arriving, plan);
    if (!prepare(
        bystanders,
        plan,
        new PluginRegistry(
            Stream.concat(running.stream(), bystanders.stream()).toList(),
            Map.of(),
            settings.defaultScheduler))) {
      return new Outcome.NewcomerFailed();
    }
    Eviction eviction = Eviction.of(processes, scopes(leaving));
    try (Drain drain =
        new Drain(processes.stacks(), scopes(gated(leaving, plan)), scopes(leaving))) {
      Outcome refusal = quiesce(drain, eviction, leaving);
      refusal = refusal != null ? refusal : handOver(leaving, registry);
      refusal =
          refusal != null || prepare(arriving, plan, registry)
              ? refusal
              : new Outcome.NewcomerFailed();
      if (refusal != null) {
        abandon(without(prepared, new HashSet<>(bystanders)));
        eviction.thaw();
        return refusal;
      }
      commit(plan, registry);
      leaving.forEach(old -> old.scope().retire());
    }
    stopper.stop(leaving, registry);
    return new Outcome.Committed();
  }

  /** Lets the processes begin that the new plugins have spawned. */
  Admissions admissions() {
    return admissions;
  }

  /**
   * Users drain too where a running call of theirs could be caught out: with an old version's
   * object in hand, or between finding an optional function present and calling it.
   */
  private List<Instance> gated(List<Instance> leaving, Wiring<Instance> plan) {
    Set<String> withObjects =
        leaving.stream()
            .filter(old -> old.declared().hasObjects())
            .map(Instance::name)
            .collect(toSet());
    Predicate<Use> isAffected =
        use ->
            withObjects.contains(use.provider())
                || (use.isPresent() && requireNonNull(plan.links().get(use)).function() == null);
    return running.stream()
        .filter(
            plugin ->
                leaving.contains(plugin) || plugin.declared().uses().stream().anyMatch(isAffected))
        .toList();
  }

  /** Returns the newcomers that replace nothing, and need nothing that is being replaced. */
  private List<Instance> bystanders(List<Instance> arriving, Wiring<Instance> plan) {
    Set<String> runningNames = running.stream().map(Instance::name).collect(toSet());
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

  private @Nullable Outcome quiesce(Drain drain, Eviction eviction, List<Instance> leaving) {
    Duration limit = settings.time(Limit.DRAIN_MILLIS);
    long start = System.nanoTime();
    Optional<String> call = drain.await(limit);
    Optional<String> obstacle =
        call.or(() -> eviction.freeze(limit.minusNanos(System.nanoTime() - start)));
    if (obstacle.isEmpty()) {
      return null;
    }
    List<Instance> inCall =
        leaving.stream()
            .filter(old -> call.isPresent() && old.scope() == drain.obstructed())
            .toList();
    return new Outcome.Blocked(
        inCall.isEmpty() ? leaving : inCall,
        "after the limit of " + limit.toMillis() + " ms (drainMillis), " + obstacle.get());
  }

  private @Nullable Outcome handOver(List<Instance> leaving, PluginRegistry registry) {
    List<Instance> replaced =
        leaving.stream().filter(old -> registry.plugin(old.name()) != null).toList();
    Supervisor.Fault fault =
        supervisor.runUntilFault(
            replaced,
            null,
            old -> {
              Value state =
                  requireNonNull(
                      old.enter().handOver(old.context()),
                      "it returned null; return Value.NOTHING for no state");
              checkBuiltIn(state);
              requireNonNull(registry.plugin(old.name()))
                  .context()
                  .setInherited(state.type() == BuiltinType.NOTHING ? null : state);
            });
    if (fault == null) {
      return null;
    }
    Instance old = replaced.get(fault.index());
    return new Outcome.Blocked(
        List.of(old),
        "handOver of "
            + old.label()
            + " failed: "
            + Failures.describe(fault.thrown())
            + "; disable and enable the plugin to start it afresh");
  }

  private static void checkBuiltIn(Value value) {
    if (!(value.type() instanceof BuiltinType type)) {
      throw new PluginException(
          "a " + value.typeName() + " cannot outlive its plugin; hand over built-in types only");
    }
    if (!value.isNull() && (type == BuiltinType.LIST || type == BuiltinType.MAP)) {
      (type == BuiltinType.LIST ? value.asList() : value.asMap().values())
          .forEach(Transaction::checkBuiltIn);
    }
  }

  private boolean prepare(List<Instance> arriving, Wiring<Instance> plan, PluginRegistry registry) {
    for (Instance instance : arriving) {
      instance.scope().setContext(instance.context());
      connect(instance, plan, registry);
    }
    return advance(
            arriving,
            Instance.Stage.CONFIGURED,
            Instance.Stage.INITIALIZED,
            "initialize",
            this::initialize)
        && advance(
            arriving,
            Instance.Stage.INITIALIZED,
            Instance.Stage.STARTED,
            "start",
            instance -> instance.enter().start(instance.context()));
  }

  private void initialize(Instance instance) throws Exception {
    Plugin plugin = instance.enter();
    instance.bundle().registerDrivers(sharing, warnings);
    plugin.initialize(instance.context());
  }

  private boolean advance(
      List<Instance> arriving,
      Instance.Stage from,
      Instance.Stage to,
      String callback,
      Supervisor.Job<Instance> job) {
    List<Instance> due = new ArrayList<>();
    for (Instance instance : arriving) {
      if (instance.stage() == from) {
        due.add(instance);
      }
    }
    Supervisor.Fault fault = supervisor.runUntilFault(due, admissions, job);
    int succeeded = fault == null ? due.size() : fault.index();
    for (Instance instance : due.subList(0, succeeded)) {
      instance.setStage(to);
    }
    if (from == Instance.Stage.CONFIGURED) {
      prepared.addAll(due.subList(0, fault == null ? succeeded : succeeded + 1));
    }
    if (fault != null) {
      due.get(succeeded).callbackFailed(callback, fault.thrown());
    }
    return fault == null;
  }

  private void commit(Wiring<Instance> plan, PluginRegistry registry) {
    for (Instance instance : plan.order()) {
      connect(instance, plan, registry);
      instance.setStage(Instance.Stage.RUNNING);
    }
    application.connect(registry);
    prepared.clear();
  }

  private static void connect(Instance instance, Wiring<Instance> plan, PluginRegistry registry) {
    instance.context().setRegistry(registry);
    for (Use use : instance.declared().uses()) {
      requireNonNull(plan.links().get(use)).applyTo(use);
    }
  }

  /** Stops newcomers that will not run after all. */
  void abandon(List<Instance> newcomers) {
    if (!newcomers.isEmpty()) {
      prepared.removeAll(newcomers);
      List<Instance> others = new ArrayList<>(running);
      others.addAll(prepared);
      stopper.stop(newcomers, new PluginRegistry(others, Map.of(), ""));
    }
  }

  void abandonAll() {
    abandon(List.copyOf(prepared));
  }

  private static List<Instance> without(List<Instance> instances, Set<Instance> others) {
    List<Instance> rest = new ArrayList<>(instances);
    rest.removeAll(others);
    return rest;
  }

  static Set<PluginScope> scopes(Collection<Instance> instances) {
    Set<PluginScope> scopes = new HashSet<>();
    for (Instance instance : instances) {
      scopes.add(instance.scope());
    }
    return scopes;
  }
}
