package dev.mortise.host.lifecycle;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Drain;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.ArchiveStore;
import dev.mortise.host.loading.LockFileVerifier;
import dev.mortise.host.loading.Watcher;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.plugin.Status;
import dev.mortise.host.plugin.StatusPublisher;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.wiring.Candidate;
import dev.mortise.host.wiring.Resolver;
import dev.mortise.host.wiring.Verdict;
import dev.mortise.host.wiring.Wiring;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The plugins of one host. Changes happen one at a time, and all by the same steps. */
public final class PluginSet {
  private final Settings settings;
  private final Processes processes;
  private final HostThreads threads;
  private final Warnings warnings;
  private final Application application;
  private final ArchiveStore store;
  private final PluginFactory factory;
  private final StatusPublisher publisher;
  private final PluginStopper stopper;
  private final Leaks leaks;
  private final Function<List<Instance>, Transaction> transactions;
  private final Runnable afterClose;
  private final ReentrantLock changing = new ReentrantLock();
  private volatile @Nullable Watcher watcher;
  private List<Instance> running = List.of();
  private List<Instance> known = List.of();
  private volatile boolean wasObstructed;
  private boolean started;
  private boolean closed;

  /**
   * Takes the parts that {@link Services} has made.
   *
   * @param transactions begins a change, given the plugins that run
   * @param afterClose runs once, when the last plugin has stopped, without the change lock
   */
  PluginSet(
      Settings settings,
      Processes processes,
      HostThreads threads,
      Warnings warnings,
      Application application,
      ArchiveStore store,
      PluginFactory factory,
      StatusPublisher publisher,
      PluginStopper stopper,
      Leaks leaks,
      Function<List<Instance>, Transaction> transactions,
      Runnable afterClose) {
    this.settings = settings;
    this.processes = processes;
    this.threads = threads;
    this.warnings = warnings;
    this.application = application;
    this.store = store;
    this.factory = factory;
    this.publisher = publisher;
    this.stopper = stopper;
    this.leaks = leaks;
    this.transactions = transactions;
    this.afterClose = afterClose;
  }

  public Application application() {
    return application;
  }

  public List<PluginStatus> statuses() {
    return publisher.statuses();
  }

  public List<String> findLeaks() {
    return leaks.find();
  }

  public void start() {
    Watcher watching = settings.watch ? new Watcher(settings, threads, warnings, store) : null;
    watcher = watching;
    // Each of the two spends most of its time loading classes, and they need different ones.
    FutureTask<Boolean> scan = new FutureTask<>(store::scan, true);
    threads.start("scan", scan);
    try {
      factory.addClassPath();
    } finally {
      HostThreads.finish(scan);
    }
    change(this::apply);
    if (watching != null) {
      watching.start(this::rescan, () -> wasObstructed);
    }
  }

  /** Loads and resolves, and starts nothing. */
  public List<PluginStatus> check() {
    factory.addClassPath();
    store.scan(true);
    Map<Archive, String> barred =
        LockFileVerifier.barred(settings.lockFile, store.found(), archivesOf(running));
    Proposal proposal =
        new Proposal(
            processes,
            settings.disabled,
            store.wanted(barred.keySet(), archivesOf(running)),
            running);
    List<Instance> all = factory.instancesOf(proposal.archives(), barred);
    Options.check(all, settings, warnings);
    Wiring<Instance> plan = Resolver.resolve(all, settings.disabled);
    application.connect(registryOf(plan));
    application.startConfigured(null);
    publisher.record(proposal.statuses(plan, all));
    return statuses();
  }

  /** Writes a lock file, running no plugin code. */
  public List<Path> pin(Path lockFile) {
    store.scan();
    return LockFileVerifier.write(lockFile, store.found());
  }

  public List<PluginStatus> rescan() {
    return change(
        () -> {
          store.scan();
          return apply();
        });
  }

  public List<PluginStatus> load(Path path) {
    return change(
        () -> {
          store.add(path.toAbsolutePath().normalize());
          return rescan();
        });
  }

  public List<PluginStatus> unload(String name) {
    return change(
        () -> {
          Set<Archive> archives = new HashSet<>();
          for (Instance instance : named(name)) {
            if (instance.archive() == null) {
              throw new PluginException(instance.label() + " has no file to unload; disable it");
            }
            // A broken edition too, for whose sake the plugin would be kept.
            known.stream()
                .filter(instance::isSucceededBy)
                .map(Instance::archive)
                .filter(Objects::nonNull)
                .forEach(archives::add);
          }
          return withdraw(name, store.unloaded(), archives, "it was unloaded");
        });
  }

  public List<PluginStatus> disable(String name) {
    return change(
        () ->
            withdraw(
                named(name).get(0).name(), settings.disabled, Set.of(name), "it was disabled"));
  }

  public List<PluginStatus> enable(String name) {
    return change(
        () -> {
          if (!settings.disabled.remove(name)) {
            named(name);
          }
          factory.forgive(name);
          return apply();
        });
  }

  /** Takes a plugin out by adding to a set of exclusions, or changes nothing and says why. */
  private <T> List<PluginStatus> withdraw(String name, Set<T> exclusions, Set<T> more, String why) {
    List<Instance> leaving =
        running.stream().filter(instance -> instance.name().equals(name)).toList();
    Map<PluginScope, String> serving =
        Eviction.servingOthers(processes, Transaction.scopes(leaving));
    if (!serving.isEmpty()) {
      throw new PluginException(
          leaving.get(0).label()
              + " cannot be stopped while "
              + serving.get(leaving.get(0).scope()));
    }
    Set<T> added = new HashSet<>(more);
    added.removeAll(exclusions);
    exclusions.addAll(added);
    try {
      return apply(why, leaving);
    } catch (PluginException e) {
      exclusions.removeAll(added);
      throw e;
    }
  }

  private List<Instance> named(String name) {
    List<Instance> found = known.stream().filter(instance -> instance.name().equals(name)).toList();
    if (found.isEmpty()) {
      throw new PluginException(
          "there is no plugin "
              + name
              + Suggestions.didYouMean(name, known.stream().map(Instance::name).toList()));
    }
    return found;
  }

  private List<PluginStatus> change(Supplier<List<PluginStatus>> change) {
    checkOutsideCallbacks();
    // An interrupted thread could read no file.
    boolean interrupted = Thread.interrupted();
    changing.lock();
    try {
      if (closed) {
        throw new PluginException("the host is closed");
      }
      return change.get();
    } finally {
      changing.unlock();
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void checkOutsideCallbacks() {
    if (processes.stacks().isInCallback()) {
      throw new PluginException(
          "a lifecycle or scheduler callback cannot change the host's plugins");
    }
  }

  private List<PluginStatus> apply() {
    return apply("its file has gone", List.of());
  }

  /** Makes the running plugins what the store holds, as far as that does no harm. */
  private List<PluginStatus> apply(String whyGone, List<Instance> mustLeave) {
    Map<Archive, String> barred =
        LockFileVerifier.barred(settings.lockFile, store.found(), archivesOf(running));
    Proposal proposal =
        new Proposal(
            processes,
            settings.disabled,
            store.wanted(barred.keySet(), archivesOf(running)),
            running);
    Transaction transaction = transactions.apply(running);
    Map<Instance, Status> statuses;
    processes.runs().beginChange();
    try {
      statuses = search(proposal, barred, transaction, mustLeave);
      known = List.copyOf(statuses.keySet());
      wasObstructed = proposal.hasSpared();
      factory.retain(known);
      store.retain(archivesOf(known));
      if (!started) {
        started = true;
        application.startConfigured(transaction.admissions());
      }
      transaction.admissions().admit();
    } finally {
      transaction.abandonAll();
      processes.runs().endChange();
    }
    return publisher.publish(statuses, whyGone);
  }

  private Map<Instance, Status> search(
      Proposal proposal,
      Map<Archive, String> barred,
      Transaction transaction,
      List<Instance> mustLeave) {
    for (boolean first = !started; ; first = false) {
      List<Instance> all = factory.instancesOf(proposal.archives(), barred);
      if (first) {
        Options.check(all, settings, warnings);
      }
      Wiring<Instance> plan = Resolver.resolve(all, settings.disabled);
      if (proposal.amend(plan, all, application.uses())) {
        continue;
      }
      Transaction.Outcome outcome = transaction.attempt(plan, registryOf(plan));
      if (outcome instanceof Transaction.Outcome.Committed) {
        running = plan.order();
        return proposal.statuses(plan, all);
      }
      if (outcome instanceof Transaction.Outcome.Blocked blocked) {
        boolean spared = false;
        for (Instance old : mustLeave.isEmpty() ? blocked.plugins() : List.<Instance>of()) {
          spared |= proposal.spare(old, plan, blocked.reason());
        }
        if (!spared) {
          throw new PluginException("nothing was changed: " + blocked.reason());
        }
      }
    }
  }

  private static Set<Archive> archivesOf(List<Instance> instances) {
    Set<Archive> archives = new HashSet<>();
    for (Instance instance : instances) {
      if (instance.archive() != null) {
        archives.add(instance.archive());
      }
    }
    return archives;
  }

  private PluginRegistry registryOf(Wiring<Instance> plan) {
    Map<String, String> absences = new HashMap<>();
    for (Map.Entry<Candidate, Verdict> entry : plan.verdicts().entrySet()) {
      Verdict verdict = entry.getValue();
      if (verdict.state() != PluginState.SUPERSEDED) {
        absences.put(
            entry.getKey().name(),
            ((Instance) entry.getKey()).status(verdict.state(), verdict.reason()).toString());
      }
    }
    return new PluginRegistry(plan.order(), absences, settings.defaultScheduler);
  }

  public void close() {
    checkOutsideCallbacks();
    Watcher watching = watcher;
    if (watching != null) {
      watching.close();
    }
    boolean interrupted = Thread.interrupted();
    boolean first;
    changing.lock();
    try {
      first = !closed;
      closed = true;
      if (first) {
        stopAll();
      }
    } finally {
      changing.unlock();
    }
    if (first) {
      afterClose.run();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void stopAll() {
    processes.runs().close();
    application.scope.retire();
    Set<PluginScope> scopes = Transaction.scopes(running);
    if (processes.hasAny()) {
      Eviction.ofAll(processes).terminate();
    }
    PluginRegistry none = PluginRegistry.closed(settings.defaultScheduler);
    try (Drain drain = new Drain(processes.stacks(), scopes, scopes)) {
      drain
          .await(settings.time(Limit.DRAIN_MILLIS))
          .ifPresent(inside -> warnings.warn("the host closes although " + inside, null));
      application.connect(none);
      scopes.forEach(PluginScope::retire);
    }
    stopper.stop(running, none);
    application.scope.end();
    running = List.of();
    known = List.of();
    factory.retain(known);
    store.close();
    if (started && publisher.hasListeners()) {
      publisher.publish(Map.of(), "the host was closed");
    }
    publisher.record(Map.of());
  }
}
