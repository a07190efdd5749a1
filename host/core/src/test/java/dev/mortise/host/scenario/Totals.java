package dev.mortise.host.scenario;

import static java.util.stream.Collectors.joining;

import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** Counts of what the scenarios did. Thread-safe. */
final class Totals {
  static final String UPGRADES = "upgrades";

  private final Map<String, Long> counts = new ConcurrentSkipListMap<>();

  void add(String name) {
    counts.merge(name, 1L, Long::sum);
  }

  long get(String name) {
    return counts.getOrDefault(name, 0L);
  }

  @Override
  public String toString() {
    return counts.entrySet().stream()
        .map(count -> "%9d %s".formatted(count.getValue(), count.getKey()))
        .collect(joining("\n"));
  }
}
