package dev.mortise.host.lifecycle;

import dev.mortise.api.Health;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.OptionSetting;
import dev.mortise.host.config.Settings;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.ArchiveStore;
import dev.mortise.host.loading.LockFileVerifier;
import dev.mortise.host.loading.Watcher;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.plugin.Status;
import dev.mortise.host.plugin.StatusPublisher;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.wiring.Resolver;
import dev.mortise.host.wiring.Wiring;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The plugins of one host. Changes happen one at a time, and all by the same steps. */
public final class PluginSet {
  private static final String FILE_GONE = "its file has gone";

  private final Settings settings;
  private final Processes processes;
  private final EventRegistry events;
  private final HostThreads threads;
  private final Warnings warnings;
  private final Application application;
  private final ArchiveStore store;
  private final PluginFactory factory;
  private final StatusPublisher publisher;
  private final Consumer<List<Instance>> shutdown;
  private final Leaks leaks;
  private final RunningPlugins running;
  private final Supplier<Transaction> transactions;
  private final Runnable afterClose;

  /**
   * Held for a whole change. It guards the fields below that are not volatile, and the parts above.
   * Fair, so that a stream of health reports holds back no change.
   */
  private final ReentrantLock changing = new ReentrantLock(true);

  private volatile @Nullable Watcher watcher;

  private List<Instance> known = List.of();
  private volatile boolean wasObstructed;
  private Target applied = new Target(List.of(), Map.of());
  private volatile boolean isDeferred;
  private boolean started;
  private boolean closed;

  /**
   * Takes the parts that {@link Services} has made.
   *
   * @param shutdown stops the plugins of a host that is closing
   * @param transactions begins a change
   * @param afterClose runs once, when the last plugin has stopped, without the change lock
   */
  PluginSet(
      Settings settings,
      Processes processes,
      EventRegistry events,
      HostThreads threads,
      Warnings warnings,
      Application application,
      ArchiveStore store,
      PluginFactory factory,
      StatusPublisher publisher,
      Consumer<List<Instance>> shutdown,
      Leaks leaks,
      RunningPlugins running,
      Supplier<Transaction> transactions,
      Runnable afterClose) {
    this.settings = settings;
    this.processes = processes;
    this.threads = threads;
    this.warnings = warnings;
    this.application = application;
    this.store = store;
    this.factory = factory;
    this.publisher = publisher;
    this.events = events;
    this.shutdown = shutdown;
    this.running = running;
    this.leaks = leaks;
    this.transactions = transactions;
    this.afterClose = afterClose;
    publisher.publishHealth(threads, changing);
  }

  public Application application() {
    return application;
  }

  public List<PluginStatus> statuses() {
    return publisher.statuses();
  }

  public Map<String, Health> health() {
    return publisher.health();
  }

  public List<String> findLeaks() {
    return leaks.find();
  }

  /** Refuses calls and changes until {@link #endDeferral}. */
  public void deferStart() {
    isDeferred = true;
    application.connect(PluginRegistry.notStarted(settings.defaultScheduler));
  }

  /** Follow with {@link #start}. Raises FAILURE if the host has closed meanwhile. */
  public void endDeferral() {
    isDeferred = false;
    change(List::of);
  }

  public void checkNotDeferred() {
    if (isDeferred) {
      throw new PluginException("the host has not started");
    }
  }

  /**
   * Starts the plugins and their processes.
   *
   * @param firstCalls if given, submits processes that begin with the others, and are the only ones
   *     that keep the run alive
   */
  public void start(@Nullable Runnable firstCalls) {
    Watcher watching = settings.watch ? new Watcher(settings, threads, warnings, store) : null;
    watcher = watching;
    // Each of the two spends most of its time loading classes, and they need different ones.
    FutureTask<Boolean> scan = new FutureTask<>(store::scan, true);
    threads.start("scan", scan);
    try {
      Hints.aboutFolders(settings, warnings);
      factory.addClassPath();
    } finally {
      HostThreads.finish(scan);
    }
    if (firstCalls == null) {
      change(this::apply);
    } else {
      startFor(firstCalls);
    }
    if (watching != null) {
      watching.start(this::rescan, () -> wasObstructed);
    }
  }

  private void startFor(Runnable firstCalls) {
    processes.runOnlyForApplication();
    List<Admissions> held = new ArrayList<>();
    change(() -> apply(FILE_GONE, false, held::add));
    processes.runs().beginChange();
    processes.collectInto(held.get(0));
    try {
      firstCalls.run();
      held.get(0).admit();
    } finally {
      processes.collectInto(null);
      processes.runs().endChange();
    }
  }

  private Map<Archive, String> barred() {
    return LockFileVerifier.barred(settings.lockFile, store.found(), archivesOf(running.all()));
  }

  /** The archives that a change should run, and those none of whose code may run. */
  private record Target(List<Archive> wanted, Map<Archive, String> barred) {}

  private Target target() {
    Map<Archive, String> barred = barred();
    return new Target(store.wanted(barred.keySet(), archivesOf(running.all())), barred);
  }

  private Proposal propose(Target target) {
    return new Proposal(processes, settings.disabled, target.wanted(), running.all());
  }

  /** Loads and resolves, and starts nothing. */
  public List<PluginStatus> check() {
    Hints.aboutFolders(settings, warnings);
    factory.addClassPath();
    store.scan(true);
    Target target = target();
    Proposal proposal = propose(target);
    List<Instance> all = factory.instancesOf(proposal.archives(), target.barred());
    Options.check(all, settings, warnings);
    Wiring<Instance> plan = Resolver.resolve(all, settings.disabled);
    application.connect(PluginRegistry.of(plan, settings.defaultScheduler));
    application.startConfigured(null);
    publisher.record(proposal.statuses(plan, all));
    return publisher.lastingStatuses();
  }

  /** Writes a lock file, running no plugin code. */
  public List<Path> pin(Path lockFile) {
    Hints.aboutFolders(settings, warnings);
    store.scanToPin();
    return LockFileVerifier.write(lockFile, store.found());
  }

  public List<PluginStatus> rescan() {
    return rescanWith(Map.of());
  }

  /** Applies the folders, the configuration files that are read again, and some more options. */
  public List<PluginStatus> rescanWith(Map<String, OptionSetting> given) {
    return change(
        () -> {
          if (given.isEmpty() && settings.configFiles.isEmpty()) {
            store.scan();
            return apply();
          }
          wasObstructed = false;
          OptionChange options = new OptionChange(settings, given);
          store.scan();
          return applyWith(options);
        });
  }

  private List<PluginStatus> applyWith(OptionChange options) {
    Target target = target();
    List<Instance> serving = running.serving();
    Map<Instance, Status> statuses;
    options.begin(factory, serving);
    try {
      statuses = commit(target, options, false, Admissions::admit);
    } catch (PluginException e) {
      options.undo(factory);
      factory.endOptionChange();
      if (!serving.equals(running.serving())) {
        // An exclusive plugin was stopped meanwhile, so its status is that of another life.
        publisher.publish(commit(applied, null, false, Admissions::admit), FILE_GONE);
      }
      factory.retain(known);
      wasObstructed = options.isObstructed();
      throw e;
    }
    factory.endOptionChange();
    options.report(known, warnings);
    return publish(statuses, FILE_GONE);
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

  /** Makes a running plugin FAILED, so that its users wait. */
  void fail(Instance instance, String reason) {
    changing.lock();
    try {
      if (!closed && instance.isRunning()) {
        instance.fail(reason, null);
        apply();
      }
    } catch (PluginException e) {
      warnings.threw("stopping " + instance.label() + ", which the next rescan tries again,", e);
    } finally {
      changing.unlock();
    }
  }

  /** Adds uses of a group, and goes back to an older version if only that fits them. */
  public void hold(List<Use> uses) {
    change(
        () -> {
          application.hold(uses);
          try {
            if (!uses.stream().allMatch(Use::isPresent)) {
              apply();
            }
            application.checkServed(uses);
          } catch (RuntimeException e) {
            application.release(uses);
            throw e;
          }
          return List.of();
        });
  }

  /** Takes a plugin out by adding to a set of exclusions, or changes nothing and says why. */
  private <T> List<PluginStatus> withdraw(String name, Set<T> exclusions, Set<T> more, String why) {
    List<Instance> leaving =
        running.serving().stream().filter(instance -> instance.name().equals(name)).toList();
    Map<PluginScope, String> serving = Eviction.servingOthers(processes, Instance.scopes(leaving));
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
      return apply(why, !leaving.isEmpty(), Admissions::admit);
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
    checkNotDeferred();
    return processes.current().withoutTurn(() -> changeAlone(change));
  }

  private List<PluginStatus> changeAlone(Supplier<List<PluginStatus>> change) {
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
    return apply(FILE_GONE, false, Admissions::admit);
  }

  /**
   * Makes the running plugins what the store holds, as far as that does no harm.
   *
   * @param allOrNothing whether to raise FAILURE if a plugin cannot be stopped, and not keep it
   * @param begin lets the new processes begin
   */
  private List<PluginStatus> apply(
      String whyGone, boolean allOrNothing, Consumer<Admissions> begin) {
    return publish(commit(target(), null, allOrNothing, begin), whyGone);
  }

  private Map<Instance, Status> commit(
      Target target,
      @Nullable OptionChange options,
      boolean allOrNothing,
      Consumer<Admissions> begin) {
    Proposal proposal = propose(target);
    Map<Instance, Status> statuses;
    processes.runs().beginChange();
    try (Transaction transaction = transactions.get()) {
      statuses = search(proposal, target.barred(), options, transaction, allOrNothing);
      applied = target;
      known = List.copyOf(statuses.keySet());
      wasObstructed = proposal.hasSpared();
      if (!started) {
        started = true;
        application.startConfigured(transaction.admissions());
      }
      begin.accept(transaction.admissions());
    } finally {
      processes.runs().endChange();
    }
    return statuses;
  }

  private List<PluginStatus> publish(Map<Instance, Status> statuses, String whyGone) {
    events.retain(name -> known.stream().anyMatch(instance -> instance.name().equals(name)));
    factory.retain(known);
    store.retain(archivesOf(known));
    List<PluginStatus> news = publisher.publish(statuses, whyGone);
    application.reportMisfits();
    return news;
  }

  private Map<Instance, Status> search(
      Proposal proposal,
      Map<Archive, String> barred,
      @Nullable OptionChange options,
      Transaction transaction,
      boolean allOrNothing) {
    for (boolean first = !started; ; first = false) {
      List<Instance> all = factory.instancesOf(proposal.archives(), barred);
      if (first) {
        Options.check(all, settings, warnings);
      }
      Wiring<Instance> plan = Resolver.resolve(all, settings.disabled);
      if (proposal.amend(plan, all, application.uses())
          || (!allOrNothing && proposal.serve(application.held(), plan, all))) {
        continue;
      }
      if (options != null) {
        options.checkPlan(plan, proposal.statuses(plan, all), archivesOf(known));
      }
      Outcome outcome = transaction.attempt(plan);
      if (outcome instanceof Outcome.Committed) {
        return proposal.statuses(plan, all);
      }
      if (options != null) {
        options.checkFailure(outcome, plan);
      }
      if (outcome instanceof Outcome.Blocked blocked) {
        boolean spared = false;
        for (Instance old : running.serving()) {
          if (!allOrNothing && blocked.plugins().contains(old.name())) {
            spared |= proposal.spare(old, plan, blocked.reason());
          }
        }
        if (!spared) {
          throw new PluginException(
              "nothing was changed: " + settings.secrets.hide(blocked.reason()));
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
    shutdown.accept(running.serving());
    running.clear();
    known = List.of();
    applied = new Target(List.of(), Map.of());
    factory.retain(known);
    store.close();
    if (started && publisher.hasListeners()) {
      publisher.publish(Map.of(), "the host was closed");
    }
    publisher.record(Map.of());
  }
}
