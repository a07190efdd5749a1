package dev.mortise.host.scenario.shared;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** All that tells one plugin version from another. It is a resource in the version's JAR. */
public record Role(
    long run,
    int plugin,
    int edition,
    Fault fault,
    String scheduler,
    Worker worker,
    boolean exclusive,
    List<Integer> providers,
    Set<Feature> features) {
  public static final String RESOURCE = "role.txt";
  public static final String QUEUE = "operations";

  /** How many events fit in a box. */
  public static final int BOX = 4;

  /** The plugin that takes the others' write-behind calls. It requires no plugin. */
  public static final int JOURNAL = 0;

  public static String name(int plugin) {
    return "p" + plugin;
  }

  public boolean has(Feature feature) {
    return features.contains(feature);
  }

  public String encode() {
    return Stream.of(run, plugin, edition, fault, scheduler, worker, exclusive, providers, features)
        .map(Object::toString)
        .collect(joining("\n"));
  }

  public static Role parse(String text) {
    List<String> lines = text.lines().toList();
    return new Role(
        Long.parseLong(lines.get(0)),
        Integer.parseInt(lines.get(1)),
        Integer.parseInt(lines.get(2)),
        Fault.valueOf(lines.get(3)),
        lines.get(4),
        Worker.valueOf(lines.get(5)),
        Boolean.parseBoolean(lines.get(6)),
        words(lines.get(7)).map(Integer::valueOf).toList(),
        words(lines.get(8)).map(Feature::valueOf).collect(toSet()));
  }

  private static Stream<String> words(String line) {
    return Stream.of(line.split("\\W")).filter(word -> !word.isEmpty());
  }
}
