package dev.mortise.host.lifecycle;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.OptionSetting;
import dev.mortise.host.config.Settings;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.ArchiveStore;
import dev.mortise.host.loading.LockFileVerifier;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.PluginRegistry;
import dev.mortise.host.plugin.Status;
import dev.mortise.host.plugin.StatusPublisher;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Processes;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.wiring.Resolver;
import dev.mortise.host.wiring.Wiring;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Makes the running plugins what the store holds, as far as that does no harm. The first start and
 * every later change take these steps. Callers hold the {@link ChangeLock}.
 */
final class Reconciler {
  private static final String FILE_GONE = "its file has gone";

  /** The archives that a change should run, and those none of whose code may run. */
  private record Target(List<Archive> wanted, Map<Archive, String> barred) {}

  private final ChangeParts parts;
  private final Settings settings;
  private final Processes processes;
  private final Warnings warnings;
  private final Application application;
  private final PluginFactory factory;
  private final RunningPlugins running;
  private final ArchiveStore store;
  private final StatusPublisher publisher;

  private List<Instance> known = List.of();
  private Target applied = new Target(List.of(), Map.of());
  private boolean started;
  private volatile boolean wasObstructed;

  Reconciler(ChangeParts parts, ArchiveStore store, StatusPublisher publisher) {
    this.parts = parts;
    this.settings = parts.settings();
    this.processes = parts.processes();
    this.warnings = parts.warnings();
    this.application = parts.application();
    this.factory = parts.factory();
    this.running = parts.running();
    this.store = store;
    this.publisher = publisher;
  }

  /** Returns the plugins that have a status. */
  List<Instance> known() {
    return known;
  }

  /** Returns whether running code held the last change back. Safe from any thread. */
  boolean wasObstructed() {
    return wasObstructed;
  }

  /** Loads and resolves, and starts nothing. */
  void check() {
    Target target = target();
    Proposal proposal = propose(target);
    List<Instance> all = factory.instancesOf(proposal.archives(), target.barred());
    Options.check(all, settings, warnings);
    Wiring<Instance> plan = Resolver.resolve(all, settings.disabled);
    application.connect(PluginRegistry.of(plan, settings.defaultScheduler));
    application.startConfigured(null);
    publisher.record(proposal.statuses(plan, all));
  }

  List<PluginStatus> apply() {
    return apply(FILE_GONE, false);
  }

  /**
   * Returns the statuses that are news.
   *
   * @param allOrNothing whether to raise FAILURE if a plugin cannot be stopped, and not keep it
   */
  List<PluginStatus> apply(String whyGone, boolean allOrNothing) {
    return publish(commit(target(), null, allOrNothing, null), whyGone);
  }

  /** As {@link #apply()}, and returns the new processes without letting them begin. */
  Admissions applyHoldingProcesses() {
    List<Admissions> held = new ArrayList<>();
    publish(commit(target(), null, false, held), FILE_GONE);
    return held.get(0);
  }

  /** Scans and applies, with the configuration files read again and some more options. */
  List<PluginStatus> rescanWith(Map<String, OptionSetting> given) {
    if (given.isEmpty() && settings.configFiles.isEmpty()) {
      store.scan();
      return apply();
    }
    wasObstructed = false;
    OptionChange options = new OptionChange(settings, given);
    store.scan();
    return applyWith(options);
  }

  private List<PluginStatus> applyWith(OptionChange options) {
    Target target = target();
    List<Instance> serving = running.serving();
    Map<Instance, Status> statuses;
    options.begin(factory, serving);
    try {
      statuses = commit(target, options, false, null);
    } catch (PluginException e) {
      options.undo(factory);
      factory.endOptionChange();
      if (!serving.equals(running.serving())) {
        // An exclusive plugin was stopped meanwhile, so its status is that of another life.
        publisher.publish(commit(applied, null, false, null), FILE_GONE);
      }
      factory.retain(known);
      wasObstructed = options.isObstructed();
      throw e;
    }
    factory.endOptionChange();
    options.report(known, warnings);
    return publish(statuses, FILE_GONE);
  }

  private Target target() {
    Set<Archive> inUse = archivesOf(running.all());
    Map<Archive, String> barred =
        settings.lockFile == null
            ? Map.of()
            : LockFileVerifier.barred(settings.lockFile, store.found(), inUse);
    return new Target(store.wanted(barred.keySet(), inUse), barred);
  }

  private Proposal propose(Target target) {
    return new Proposal(processes, settings.disabled, target.wanted(), running.all());
  }

  /** Carries a change out. The new processes begin, unless there is a list to hold them. */
  private Map<Instance, Status> commit(
      Target target,
      @Nullable OptionChange options,
      boolean allOrNothing,
      @Nullable List<Admissions> held) {
    Proposal proposal = propose(target);
    Map<Instance, Status> statuses;
    processes.runs().beginChange();
    try (Transaction transaction = new Transaction(parts)) {
      statuses = search(proposal, target.barred(), options, transaction, allOrNothing);
      applied = target;
      known = List.copyOf(statuses.keySet());
      wasObstructed = proposal.hasSpared();
      if (!started) {
        started = true;
        application.startConfigured(transaction.admissions());
      }
      if (held == null) {
        transaction.admissions().admit();
      } else {
        held.add(transaction.admissions());
      }
    } finally {
      processes.runs().endChange();
    }
    return statuses;
  }

  private List<PluginStatus> publish(Map<Instance, Status> statuses, String whyGone) {
    parts.events().retain(Instance.names(known));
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

  /** Unloads the plugins of a host that is closing, once they have stopped. */
  void unloadAll() {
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
