package dev.mortise.host.wiring;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.call.Use;
import dev.mortise.host.prototype.Prototype;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.text.Versions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides which candidates run. It changes none of them. */
public final class Resolver<C extends Candidate> {
  private final List<C> candidates;
  private final Suggestions suggestions = new Suggestions();
  private final Map<Candidate, Verdict> verdicts = new HashMap<>();
  private final Map<Use, Link> links = new HashMap<>();

  /** For each name, the candidate that runs if any does. */
  private final Map<String, C> chosen = new LinkedHashMap<>();

  private final Map<Candidate, List<Candidate>> required = new HashMap<>();

  private Resolver(List<C> candidates) {
    this.candidates = candidates;
  }

  public static <C extends Candidate> Wiring<C> resolve(List<C> candidates, Set<String> disabled) {
    Resolver<C> resolver = new Resolver<>(candidates);
    resolver.choose(disabled);
    resolver.refuseSharedExports();
    for (C candidate : resolver.chosen.values()) {
      if (resolver.isViable(candidate)) {
        resolver.link(candidate);
      }
    }
    resolver.spreadWaiting();
    resolver.dropUnservedLinks();
    return new Wiring<>(resolver.order(), resolver.verdicts, resolver.links);
  }

  /** Returns whether a candidate takes the place of another of its name. */
  public static boolean outranks(Candidate a, Candidate b) {
    if (a.overrides(b) || b.overrides(a)) {
      return a.overrides(b);
    }
    int order = Versions.compare(a.declared().declaredVersion(), b.declared().declaredVersion());
    return order > 0 || (order == 0 && a.isRunning() && !b.isRunning());
  }

  private boolean isViable(Candidate candidate) {
    return !verdicts.containsKey(candidate);
  }

  private void choose(Set<String> disabled) {
    for (C candidate : candidates) {
      if (disabled.contains(candidate.name())) {
        verdicts.put(
            candidate,
            new Verdict(
                PluginState.DISABLED, "the application or its configuration turned it off"));
      } else if (!candidate.problems().isEmpty()) {
        verdicts.put(
            candidate,
            new Verdict(
                candidate.lacksExporter() ? PluginState.WAITING : PluginState.FAILED,
                String.join("\n", candidate.problems())));
      }
      C rival = chosen.get(candidate.name());
      if (rival == null
          || (isViable(candidate) && (!isViable(rival) || outranks(candidate, rival)))) {
        chosen.put(candidate.name(), candidate);
      }
    }
    for (C candidate : candidates) {
      C winner = requireNonNull(chosen.get(candidate.name()));
      if (winner != candidate && isViable(candidate)) {
        verdicts.put(
            candidate, new Verdict(PluginState.SUPERSEDED, winner.label() + " takes its place"));
      }
    }
  }

  private void refuseSharedExports() {
    Map<String, List<Candidate>> exporters = new LinkedHashMap<>();
    for (C candidate : chosen.values()) {
      for (String exported : isViable(candidate) ? candidate.exports() : List.<String>of()) {
        exporters.computeIfAbsent(exported, unused -> new ArrayList<>()).add(candidate);
      }
    }
    for (Map.Entry<String, List<Candidate>> entry : exporters.entrySet()) {
      List<Candidate> all = entry.getValue();
      if (!all.stream().allMatch(all.get(0)::isBundledWith)) {
        String reason =
            "package "
                + entry.getKey()
                + " is exported by "
                + all.stream().map(Candidate::label).collect(joining(" and "))
                + "; only one may";
        all.forEach(
            candidate -> verdicts.put(candidate, new Verdict(PluginState.FAILED, reason, all)));
      }
    }
  }

  private void link(C candidate) {
    Needs needs = new Needs();
    needs.providers.addAll(candidate.exporters());
    for (Use use : candidate.declared().uses()) {
      linkUse(use, needs);
    }
    for (DefinedFunction function : candidate.declared().functions().values()) {
      linkTypes(function.name(), function.prototype(), candidate, needs);
    }
    required.put(candidate, needs.providers);
    if (!needs.misfits.isEmpty()) {
      needs.misfits.addAll(needs.absences);
      verdicts.put(
          candidate,
          new Verdict(
              PluginState.FAILED, String.join("\n", needs.misfits), List.copyOf(needs.culprits)));
    } else if (!needs.absences.isEmpty()) {
      verdicts.put(candidate, Verdict.waiting(String.join("\n", needs.absences), needs.awaited));
    }
  }

  /** What one candidate requires, and what stands in the way. */
  private static final class Needs {
    final List<Candidate> providers = new ArrayList<>();
    final Set<Candidate> culprits = new LinkedHashSet<>();
    final Set<String> misfits = new LinkedHashSet<>();
    final Set<String> absences = new LinkedHashSet<>();
    @Nullable Candidate awaited;

    void await(@Nullable Candidate provider, String absence) {
      absences.add(absence);
      awaited = awaited == null ? provider : awaited;
    }
  }

  private void linkUse(Use use, Needs needs) {
    C provider = chosen.get(use.provider());
    Link link;
    try {
      if (!use.range().isEmpty()) {
        Versions.objection(use.range(), null);
      }
      boolean provable = provider != null && provider.problems().isEmpty();
      link =
          provable
              ? Link.prove(use, requireNonNull(provider), suggestions)
              : new Link(provider, null, "needs " + use.name() + absence(use.provider()));
      if (!use.isOptional()) {
        if (!provable) {
          needs.await(provider, link.problem());
        } else if (link.function() == null) {
          needs.misfits.add(link.problem());
          needs.culprits.add(requireNonNull(provider));
        } else {
          needs.providers.add(requireNonNull(provider));
        }
      }
      links.put(use, link);
    } catch (PluginException e) {
      needs.misfits.add("the use of " + use.name() + ": " + e.reason());
    }
  }

  private void linkTypes(String function, Prototype prototype, C candidate, Needs needs) {
    for (String type : prototype.pluginTypes()) {
      String plugin = type.substring(type.startsWith("$") ? 1 : 0, type.indexOf('.'));
      C owner = chosen.get(plugin);
      String need = "needs the type " + type + " for " + function;
      if (owner == null || !owner.problems().isEmpty()) {
        needs.await(owner, need + absence(plugin));
      } else if (!owner.declared().defines(type)) {
        String twin = type.startsWith("$") ? type.substring(1) : "$" + type;
        needs.misfits.add(
            need
                + ", but "
                + owner.label()
                + " does not define it"
                + (owner.declared().defines(twin) ? "; did you mean " + twin + "?" : ""));
        needs.culprits.add(owner);
      } else if (owner != candidate) {
        needs.providers.add(owner);
      }
    }
  }

  private String absence(String plugin) {
    C provider = chosen.get(plugin);
    if (provider == null) {
      return ", but there is no plugin " + plugin + suggestions.next(plugin, chosen.keySet());
    }
    return ", but " + standing(provider);
  }

  private String standing(Candidate provider) {
    PluginState state = requireNonNull(verdicts.get(provider)).state();
    return provider.label()
        + (state == PluginState.FAILED
            ? " has failed"
            : " is " + state.name().toLowerCase(Locale.ROOT));
  }

  private void spreadWaiting() {
    // Walks by hand: every start runs this, and Guava's graph classes take time to load.
    Map<Candidate, List<Candidate>> users = new HashMap<>();
    Deque<Candidate> out = new ArrayDeque<>();
    for (C candidate : candidates) {
      for (Candidate provider : required.getOrDefault(candidate, List.of())) {
        users.computeIfAbsent(provider, unused -> new ArrayList<>()).add(candidate);
      }
      if (!isViable(candidate)) {
        out.add(candidate);
      }
    }
    while (!out.isEmpty()) {
      Candidate provider = out.remove();
      Candidate awaited =
          requireNonNullElse(requireNonNull(verdicts.get(provider)).awaited(), provider);
      for (Candidate user : users.getOrDefault(provider, List.of())) {
        if (isViable(user)) {
          verdicts.put(
              user,
              Verdict.waiting("needs " + provider.name() + ", but " + standing(provider), awaited));
          out.add(user);
        }
      }
    }
  }

  private void dropUnservedLinks() {
    for (Map.Entry<Use, Link> entry : links.entrySet()) {
      Candidate provider = entry.getValue().provider();
      if (provider != null && !isViable(provider)) {
        entry.setValue(
            new Link(
                provider, null, "needs " + entry.getKey().name() + ", but " + standing(provider)));
      }
    }
    for (C candidate : chosen.values()) {
      for (List<Use> bound :
          isViable(candidate) ? candidate.declared().interfaces() : List.<List<Use>>of()) {
        for (Use use : bound) {
          Link link = requireNonNull(links.get(use));
          if (link.function() == null) {
            bound.forEach(sibling -> links.put(sibling, link));
            break;
          }
        }
      }
    }
  }

  private List<C> order() {
    List<C> active = new ArrayList<>();
    Map<Candidate, List<Candidate>> optional = new HashMap<>();
    for (C candidate : chosen.values()) {
      if (isViable(candidate)) {
        active.add(candidate);
        List<Candidate> providers = new ArrayList<>();
        for (Use use : candidate.declared().uses()) {
          Link link = requireNonNull(links.get(use));
          if (use.isOptional() && link.function() != null) {
            providers.add(requireNonNull(link.provider()));
          }
        }
        optional.put(candidate, providers);
      }
    }
    return StartOrder.of(active, required, optional);
  }
}
