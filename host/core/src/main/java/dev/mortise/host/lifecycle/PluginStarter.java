package dev.mortise.host.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.host.call.Use;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.loading.Sharing;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Processes;
import dev.mortise.host.wiring.Wiring;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;

/** Initializes and starts the new plugins of one change, and then commits or abandons them. */
final class PluginStarter {
  private final Processes processes;
  private final EventRegistry events;
  private final Supervisor supervisor;
  private final PluginStopper stopper;
  private final Sharing sharing;
  private final Warnings warnings;
  private final Application application;
  private final RunningPlugins running;
  private final Admissions admissions = new Admissions();

  /**
   * Newcomers that have been initialized, in order. They stay so from one attempt to the next if
   * they can.
   */
  private final List<Instance> prepared = new ArrayList<>();

  PluginStarter(
      Processes processes,
      EventRegistry events,
      Supervisor supervisor,
      PluginStopper stopper,
      Sharing sharing,
      Warnings warnings,
      Application application,
      RunningPlugins running) {
    this.processes = processes;
    this.events = events;
    this.supervisor = supervisor;
    this.stopper = stopper;
    this.sharing = sharing;
    this.warnings = warnings;
    this.application = application;
    this.running = running;
  }

  Admissions admissions() {
    return admissions;
  }

  /**
   * Initializes and starts plugins. Returns false if one failed, and has that as its problem now.
   */
  boolean prepare(List<Instance> arriving, Wiring<Instance> plan, PluginRegistry registry) {
    for (Instance instance : arriving) {
      instance.scope().setContext(instance.context());
      instance.scope().setVersion(instance.declared().declaredVersion());
      instance.setPlace(running.placeOf(instance.name()));
      connect(instance, plan, registry);
      if (!running.all().isEmpty()) {
        events.edits().watch(instance.scope(), true);
      }
    }
    return advance(arriving, new Callback(Instance.Stage.INITIALIZED))
        && fitFrameworks(arriving, plan)
        && advance(arriving, new Callback(Instance.Stage.STARTED));
  }

  /** Keeps a new version's processes from beginning early, whichever thread spawns them. */
  void holdProcessesOf(Instance newcomer) {
    processes.collectInto(newcomer.scope(), admissions);
  }

  private void initialize(Instance instance) throws Exception {
    Plugin plugin = instance.enter();
    instance.bundle().registerDrivers(sharing, warnings);
    for (FrameworkParts<?> framework : application.frameworks) {
      framework.open(instance, plugin);
    }
    plugin.initialize(instance.context());
  }

  private boolean fitFrameworks(List<Instance> arriving, Wiring<Instance> plan) {
    for (FrameworkParts<?> framework : application.frameworks) {
      if (!framework.check(arriving, plan.order())) {
        return false;
      }
    }
    return true;
  }

  /** Calls {@code initialize} or {@code start}, whichever leads to a stage. */
  private final class Callback implements Supervisor.Job<Instance> {
    private final Instance.Stage to;

    Callback(Instance.Stage to) {
      this.to = to;
    }

    @Override
    public void run(Instance instance) throws Exception {
      if (to == Instance.Stage.INITIALIZED) {
        initialize(instance);
      } else {
        instance.enter().start(instance.context());
      }
    }
  }

  private boolean advance(List<Instance> arriving, Callback callback) {
    boolean initializes = callback.to == Instance.Stage.INITIALIZED;
    Instance.Stage from = initializes ? Instance.Stage.CONFIGURED : Instance.Stage.INITIALIZED;
    List<Instance> due = new ArrayList<>();
    for (Instance instance : arriving) {
      if (instance.stage() == from) {
        due.add(instance);
      }
    }
    Supervisor.Fault fault = supervisor.runUntilFault(due, admissions, callback);
    int succeeded = fault == null ? due.size() : fault.index();
    for (Instance instance : due.subList(0, succeeded)) {
      instance.setStage(callback.to);
    }
    if (initializes) {
      prepared.addAll(due.subList(0, fault == null ? succeeded : succeeded + 1));
    }
    if (fault != null) {
      due.get(succeeded).callbackFailed(initializes ? "initialize" : "start", fault.thrown());
    }
    return fault == null;
  }

  /** Leads every handle and name to the plugins of a plan. This cannot fail. */
  void commit(Wiring<Instance> plan, PluginRegistry registry) {
    for (Instance instance : plan.order()) {
      if (instance.stage() != Instance.Stage.RUNNING) {
        events.pluginStarted(instance.name());
        events.commitEdits(instance.scope(), warnings);
      }
      connect(instance, plan, registry);
      instance.setStage(Instance.Stage.RUNNING);
    }
    application.connect(registry);
    application.serve(plan.order());
    prepared.removeAll(new HashSet<>(plan.order()));
  }

  private static void connect(Instance instance, Wiring<Instance> plan, PluginRegistry registry) {
    instance.context().setRegistry(registry);
    for (Use use : instance.declared().uses()) {
      requireNonNull(plan.links().get(use)).applyTo(use);
    }
  }

  /** Stops those of some newcomers that have been initialized, and will not run after all. */
  void abandon(Collection<Instance> newcomers) {
    List<Instance> abandoned = new ArrayList<>(prepared);
    abandoned.retainAll(new HashSet<>(newcomers));
    if (!abandoned.isEmpty()) {
      prepared.removeAll(abandoned);
      stopper.stop(abandoned);
      List<Instance> others = new ArrayList<>(running.serving());
      others.addAll(prepared);
      stopper.setAsideAddresses(abandoned, others);
    }
  }

  void abandonAllBut(Collection<Instance> wanted) {
    List<Instance> others = new ArrayList<>(prepared);
    others.removeAll(new HashSet<>(wanted));
    abandon(others);
  }
}
