package dev.mortise.host.lifecycle;

import static java.util.stream.Collectors.joining;

import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.Sharing;
import dev.mortise.host.plugin.Bundle;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.LoadProblem;
import dev.mortise.host.text.Suggestions;
import dev.mortise.host.wiring.Resolver;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Settles the imports of one set of archives. An exporter is configured first, since its version
 * may decide.
 */
final class ImportResolver {
  private final Suggestions suggestions = new Suggestions();
  private final PluginFactory factory;
  private final Sharing sharing;
  private final Set<String> disabled;
  private final Map<Archive, LoadProblem> problems = new HashMap<>();
  private final Map<String, List<Archive>> exporters = new HashMap<>();
  private final Map<Archive, Bundle> linked = new HashMap<>();
  private final List<Archive> path = new ArrayList<>();

  ImportResolver(
      PluginFactory factory,
      Sharing sharing,
      Set<String> disabled,
      List<Archive> archives,
      Map<Archive, String> barred) {
    this.factory = factory;
    this.sharing = sharing;
    this.disabled = disabled;
    for (Map.Entry<Archive, String> entry : barred.entrySet()) {
      problems.put(entry.getKey(), LoadProblem.refused(entry.getValue()));
    }
    for (Archive archive : archives) {
      for (String exported : archive.exports()) {
        exporters.computeIfAbsent(exported, unused -> new ArrayList<>()).add(archive);
      }
    }
  }

  // Recurses by hand: every start runs this, and Guava's graph classes take time to load.
  Bundle link(Archive archive) {
    Bundle bundle = linked.get(archive);
    if (bundle != null) {
      return bundle;
    }
    if (archive.problem() != null) {
      problems.put(archive, LoadProblem.refused(archive.problem()));
    }
    Map<String, Bundle> chosen = new LinkedHashMap<>();
    path.add(archive);
    for (String imported : archive.imports()) {
      if (!problems.containsKey(archive) && !archive.exports().contains(imported)) {
        chooseExporter(archive, imported, chosen);
      }
    }
    path.remove(archive);
    LoadProblem problem = problems.get(archive);
    bundle = factory.bundle(archive, problem == null ? chosen : Map.of(), problem);
    linked.put(archive, bundle);
    return bundle;
  }

  private void chooseExporter(Archive importer, String imported, Map<String, Bundle> chosen) {
    List<Bundle> offers = new ArrayList<>();
    for (Archive exporter : exporters.getOrDefault(imported, List.of())) {
      if (path.contains(exporter)) {
        refuseCycle(path.subList(path.indexOf(exporter), path.size()));
        return;
      }
      offers.add(link(exporter));
    }
    if (offers.stream().allMatch(offer -> offer.problem() != null) && sharing.offers(imported)) {
      return;
    }
    if (offers.isEmpty()) {
      problems.put(
          importer,
          LoadProblem.unmetImport(
              imported,
              "which no plugin exports" + suggestions.next(imported, exporters.keySet())));
      return;
    }
    factory.configurePending();
    Bundle best = offers.get(0);
    for (Bundle offer : offers) {
      if (isUsable(offer)
          && (!isUsable(best)
              || Resolver.outranks(offer.instances().get(0), best.instances().get(0)))) {
        best = offer;
      }
    }
    if (best.problem() == null) {
      chosen.put(imported, best);
    } else {
      problems.putIfAbsent(
          importer,
          LoadProblem.unmetImport(
              imported, "but " + best.instances().get(0).label() + " cannot be loaded"));
    }
  }

  private boolean isUsable(Bundle bundle) {
    Instance first = bundle.instances().get(0);
    return first.problems().isEmpty() && !disabled.contains(first.name());
  }

  private void refuseCycle(List<Archive> cycle) {
    String names =
        Stream.concat(cycle.stream(), Stream.of(cycle.get(0)))
            .map(archive -> archive.source().path().getFileName().toString())
            .collect(joining(" imports from "));
    for (Archive member : cycle) {
      problems.put(member, LoadProblem.refused("imports form a cycle: " + names));
    }
  }
}
