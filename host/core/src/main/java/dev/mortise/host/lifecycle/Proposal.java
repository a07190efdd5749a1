package dev.mortise.host.lifecycle;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import com.google.common.graph.Traverser;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.Status;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.wiring.Candidate;
import dev.mortise.host.wiring.Link;
import dev.mortise.host.wiring.Verdict;
import dev.mortise.host.wiring.Wiring;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The archives that one change would run. It begins as what the folders hold. Each objection
 * refuses a new archive or keeps an old one, so the search ends at the latest with what ran before.
 */
final class Proposal {
  private final Processes processes;
  private final Set<String> disabled;
  private final List<Archive> wanted;
  private final List<Instance> running;
  private final Set<Archive> runningArchives = new HashSet<>();
  private final Set<Archive> refused = new HashSet<>();
  private final Suggestions suggestions = new Suggestions();
  private final Set<Archive> kept = new LinkedHashSet<>();

  /** The plugins of refused archives, with why. */
  private final Map<Instance, Verdict> refusals = new LinkedHashMap<>();

  /** Refused plugins that did not fit others which were new too, with those others. */
  private final Map<Instance, List<Candidate>> misfits = new LinkedHashMap<>();

  /** Each archive gets a second chance once at most, so that the search still ends. */
  private final Set<Archive> reconsidered = new HashSet<>();

  /** Those that were passed over for an older version; each once at most. */
  private final Set<Archive> passedOver = new HashSet<>();

  /** Why a plugin goes on from a kept archive. */
  private final Map<Instance, String> notes = new HashMap<>();

  /**
   * Whether something was refused for what was running at the time, so that a later try may
   * succeed.
   */
  private boolean hasSpared;

  Proposal(
      Processes processes, Set<String> disabled, List<Archive> wanted, List<Instance> running) {
    this.processes = processes;
    this.disabled = disabled;
    this.wanted = wanted;
    this.running = running;
    for (Instance instance : running) {
      if (instance.archive() != null) {
        runningArchives.add(instance.archive());
      }
    }
  }

  boolean hasSpared() {
    return hasSpared;
  }

  List<Archive> archives() {
    List<Archive> archives = new ArrayList<>(kept);
    for (Archive archive : wanted) {
      if (!refused.contains(archive) && !kept.contains(archive)) {
        archives.add(archive);
      }
    }
    return archives;
  }

  /** Returns the status that a plan gives each plugin, the refused ones included. */
  Map<Instance, Status> statuses(Wiring<Instance> plan, List<Instance> all) {
    Map<Instance, Status> statuses = new LinkedHashMap<>();
    for (Instance instance : plan.order()) {
      statuses.put(instance, instance.status(PluginState.ACTIVE, notes.get(instance)));
    }
    for (Instance instance : all) {
      Verdict verdict = plan.verdicts().get(instance);
      if (verdict != null) {
        statuses.put(instance, instance.status(verdict.state(), verdict.reason()));
      }
    }
    for (Map.Entry<Instance, Verdict> refusal : refusals.entrySet()) {
      Instance refused = refusal.getKey();
      String stays =
          plan.order().stream()
              .filter(old -> old.isSucceededBy(refused))
              .map(old -> "\n" + old.label() + " goes on serving")
              .findFirst()
              .orElse("");
      statuses.put(
          refused, refused.status(refusal.getValue().state(), refusal.getValue().reason() + stays));
    }
    return statuses;
  }

  /** Looks for harm that a plan would do to what runs. Returns whether the proposal changed. */
  boolean amend(Wiring<Instance> plan, List<Instance> all, Collection<Use> applicationUses) {
    if (running.isEmpty()) {
      return false;
    }
    Map<String, Instance> planned = new HashMap<>();
    plan.order().forEach(instance -> planned.put(instance.name(), instance));
    List<Instance> lost =
        running.stream()
            .filter(old -> !planned.containsKey(old.name()) && !disabled.contains(old.name()))
            .toList();
    // A newcomer may be waiting only because of another objection, so it is judged last.
    return keepWhereOverwritten(plan, all)
        || keepWhereHeirsAre(PluginState.FAILED, lost, plan, all)
        || protectUsers(lost, plan, all)
        || protectOptionalUsers(plan, planned, applicationUses)
        || keepWhereHeirsAre(PluginState.WAITING, lost, plan, all)
        || protectAttachedProcesses(plan)
        || reconsiderMisfits();
  }

  /**
   * Looks for a use of a group that a plan would leave unserved, once {@link #amend} has found no
   * harm. Returns whether the proposal changed.
   */
  boolean serve(List<Use> held, Wiring<Instance> plan, List<Instance> all) {
    if (held.isEmpty()) {
      return false;
    }
    Map<String, Instance> planned = new HashMap<>();
    plan.order().forEach(instance -> planned.put(instance.name(), instance));
    for (Use use : held) {
      Instance provider = planned.get(use.provider());
      boolean changed =
          provider == null
              ? use.isPresent() && !disabled.contains(use.provider()) && keepLost(use, planned)
              : !fits(provider, List.of(use))
                  && all.stream()
                      .filter(other -> plan.verdicts().containsKey(other))
                      .filter(other -> other.name().equals(use.provider()))
                      .anyMatch(other -> other.problems().isEmpty() && fits(other, held))
                  && passOver(provider, Link.prove(use, provider, suggestions).problem());
      if (changed) {
        return true;
      }
    }
    return false;
  }

  private boolean fits(Instance provider, List<Use> uses) {
    return uses.stream()
        .filter(use -> use.provider().equals(provider.name()))
        .allMatch(use -> Link.prove(use, provider, suggestions).function() != null);
  }

  /** Keeps the provider, or if that is not enough, all that goes with it. */
  private boolean keepLost(Use use, Map<String, Instance> planned) {
    String why = "its file has gone, but the application uses " + use.name();
    List<Instance> lost = running.stream().filter(old -> !planned.containsKey(old.name())).toList();
    return keepAll(lost.stream().filter(old -> old.name().equals(use.provider())).toList(), why)
        || keepAll(lost, why);
  }

  private boolean keepAll(List<Instance> lost, String why) {
    boolean changed = false;
    for (Instance old : lost) {
      if (keep(old)) {
        notes.put(old, why);
        changed = true;
      }
    }
    return changed;
  }

  /** Unlike a refusal, this can stop a running version. {@link #keep} undoes it. */
  private boolean passOver(Instance version, String problem) {
    Archive archive = version.archive();
    if (archive == null || version.bundle().instances().size() > 1 || !passedOver.add(archive)) {
      return false;
    }
    kept.remove(archive);
    refused.add(archive);
    refusals.put(version, new Verdict(PluginState.FAILED, "the application " + problem, List.of()));
    return true;
  }

  /** A plugin that did not fit a provider's new version may fit the old one, which now stays. */
  private boolean reconsiderMisfits() {
    for (Map.Entry<Instance, List<Candidate>> misfit : misfits.entrySet()) {
      Instance heir = misfit.getKey();
      if (refusals.keySet().containsAll(misfit.getValue()) && reconsidered.add(heir.archive())) {
        refused.remove(heir.archive());
        heir.bundle().instances().forEach(refusals::remove);
        running.stream()
            .filter(old -> old.isSucceededBy(heir))
            .forEach(old -> kept.remove(old.archive()));
        return true;
      }
    }
    return false;
  }

  private boolean refuse(Instance heir, Verdict verdict) {
    if (!verdict.culprits().isEmpty() && !verdict.culprits().contains(heir)) {
      misfits.put(heir, verdict.culprits());
    }
    return refuse(heir, verdict.state(), verdict.reason());
  }

  /** Otherwise a lower version that lies beside a half-copied JAR would take over. */
  private boolean keepWhereOverwritten(Wiring<Instance> plan, List<Instance> all) {
    boolean changed = false;
    for (Instance heir : all) {
      Verdict verdict = plan.verdicts().get(heir);
      if (verdict != null
          && verdict.state() == PluginState.FAILED
          && isNew(heir)
          && running.stream()
              .anyMatch(old -> old.isSucceededBy(heir) && pathOf(old).equals(pathOf(heir)))) {
        changed |= refuse(heir, verdict);
      }
    }
    return changed;
  }

  private static Optional<Path> pathOf(Instance instance) {
    return Optional.ofNullable(instance.archive()).map(archive -> archive.source().path());
  }

  /**
   * Returns those that export what a plugin imports, directly or not, whether or not they could be
   * linked.
   */
  private static Set<Instance> upstreamOf(Instance importer, List<Instance> all) {
    return ImmutableSet.copyOf(
        Traverser.<Instance>forGraph(instance -> exportersTo(instance, all))
            .breadthFirst(exportersTo(importer, all)));
  }

  private static List<Instance> exportersTo(Instance importer, List<Instance> all) {
    Archive archive = importer.archive();
    return archive == null
        ? List.of()
        : all.stream()
            .filter(other -> !Collections.disjoint(other.exports(), archive.imports()))
            .toList();
  }

  private boolean keepWhereHeirsAre(
      PluginState state, List<Instance> lost, Wiring<Instance> plan, List<Instance> all) {
    boolean changed = false;
    for (Instance old : lost) {
      for (Instance heir : all) {
        Verdict verdict = plan.verdicts().get(heir);
        if (verdict != null && verdict.state() == state && isNew(heir) && old.isSucceededBy(heir)) {
          changed |= refuse(heir, verdict);
        }
      }
      for (Instance heir : List.copyOf(refusals.keySet())) {
        if (old.isSucceededBy(heir)) {
          changed |= keep(old);
        }
      }
    }
    return changed;
  }

  private boolean protectUsers(List<Instance> lost, Wiring<Instance> plan, List<Instance> all) {
    boolean changed = false;
    for (Instance old : lost) {
      for (Instance same : all) {
        Verdict verdict = plan.verdicts().get(same);
        if (same.archive() != old.archive() || !old.isSucceededBy(same) || verdict == null) {
          continue;
        }
        List<Candidate> culprits = new ArrayList<>(verdict.culprits());
        if (verdict.state() == PluginState.FAILED && culprits.isEmpty()) {
          culprits.addAll(upstreamOf(same, all));
        }
        if (same.lacksExporter()) {
          old.exporters()
              .forEach(
                  exporter ->
                      plan.order().stream().filter(exporter::isSucceededBy).forEach(culprits::add));
        }
        for (Candidate culprit : culprits) {
          changed |=
              refuse(
                  (Instance) culprit,
                  PluginState.FAILED,
                  old.label() + " would fail: " + verdict.reason());
        }
      }
    }
    return changed;
  }

  private boolean protectOptionalUsers(
      Wiring<Instance> plan, Map<String, Instance> planned, Collection<Use> applicationUses) {
    boolean changed = false;
    for (Instance user : plan.order()) {
      for (Use use : user.isRunning() ? user.declared().uses() : List.<Use>of()) {
        changed |= protect(use, user.label(), requireNonNull(plan.links().get(use)), planned);
      }
    }
    for (Use use : applicationUses) {
      Instance provider = planned.get(use.provider());
      if (provider != null) {
        changed |= protect(use, "the application", Link.prove(use, provider, suggestions), planned);
      }
    }
    return changed;
  }

  private boolean protect(Use use, String user, Link link, Map<String, Instance> planned) {
    Instance provider = planned.get(use.provider());
    return use.isPresent()
        && link.function() == null
        && provider != null
        && refuse(provider, PluginState.FAILED, user + " " + link.problem());
  }

  private boolean protectAttachedProcesses(Wiring<Instance> plan) {
    Map<PluginScope, Instance> leaving = new HashMap<>();
    running.forEach(old -> leaving.put(old.scope(), old));
    plan.order().forEach(staying -> leaving.remove(staying.scope()));
    boolean changed = false;
    if (!leaving.isEmpty()) {
      for (Map.Entry<PluginScope, String> serving :
          Eviction.servingOthers(processes, leaving.keySet()).entrySet()) {
        Instance old = requireNonNull(leaving.get(serving.getKey()));
        changed |= spare(old, plan, old.label() + " cannot be stopped while " + serving.getValue());
      }
    }
    return changed;
  }

  /** Undoes whatever in the folders would stop a plugin. Returns whether there was anything. */
  boolean spare(Instance old, Wiring<Instance> plan, String reason) {
    hasSpared = true;
    boolean changed = false;
    for (Instance heir : plan.order()) {
      if (old.isSucceededBy(heir)) {
        changed |= refuse(heir, PluginState.FAILED, reason);
        for (Instance exporter : upstreamOf(heir, plan.order())) {
          changed |= refuse(exporter, PluginState.FAILED, reason);
        }
      }
    }
    if (!changed && keep(old)) {
      notes.put(old, "its file has gone, but " + reason);
      return true;
    }
    return changed;
  }

  private boolean isNew(Instance instance) {
    return instance.archive() != null && !runningArchives.contains(instance.archive());
  }

  private boolean refuse(Instance heir, PluginState state, String reason) {
    if (!isNew(heir) || !refused.add(requireNonNull(heir.archive()))) {
      return false;
    }
    for (Instance sibling : heir.bundle().instances()) {
      refusals.put(
          sibling,
          new Verdict(
              state,
              sibling == heir
                  ? reason
                  : "it is in one JAR with " + heir.name() + ", which is refused",
              List.of()));
    }
    for (Instance old : running) {
      if (heir.bundle().instances().stream().anyMatch(old::isSucceededBy)) {
        keep(old);
      }
    }
    return true;
  }

  private boolean keep(Instance old) {
    Archive archive = old.archive();
    if (passedOver.contains(archive) && refused.remove(archive)) {
      refusals.remove(old);
      return wanted.contains(archive) || kept.add(archive);
    }
    return archive != null && !wanted.contains(archive) && kept.add(archive);
  }
}
