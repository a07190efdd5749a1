package dev.mortise.host.scenario.shared;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * All that tells one plugin version from another. It is a resource in the version's JAR.
 *
 * @param socket where an isolated plugin finds the oracle; empty in the host's JVM
 */
public record Role(
    long run,
    String socket,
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

  public boolean isIsolated() {
    return !socket.isEmpty();
  }

  public boolean has(Feature feature) {
    return features.contains(feature) && !(feature.needsSsm() && isIsolated());
  }

  public String encode() {
    return Stream.of(
            run, socket, plugin, edition, fault, scheduler, worker, exclusive, providers, features)
        .map(Object::toString)
        .collect(joining("\n"));
  }

  public static Role parse(String text) {
    List<String> lines = text.lines().toList();
    return new Role(
        Long.parseLong(lines.get(0)),
        lines.get(1),
        Integer.parseInt(lines.get(2)),
        Integer.parseInt(lines.get(3)),
        Fault.valueOf(lines.get(4)),
        lines.get(5),
        Worker.valueOf(lines.get(6)),
        Boolean.parseBoolean(lines.get(7)),
        words(lines.get(8)).map(Integer::valueOf).toList(),
        words(lines.get(9)).map(Feature::valueOf).collect(toSet()));
  }

  private static Stream<String> words(String line) {
    return Stream.of(line.split("\\W")).filter(word -> !word.isEmpty());
  }
}
