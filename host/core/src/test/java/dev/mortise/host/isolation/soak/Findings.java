package dev.mortise.host.isolation.soak;

import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** What a soak has done, and the first example of each kind of fault. Thread-safe. */
final class Findings {
  private final Map<String, Long> counts = new ConcurrentSkipListMap<>();
  private final Map<String, String> faults = new ConcurrentSkipListMap<>();

  void count(String name) {
    counts.merge(name, 1L, Long::sum);
  }

  long countOf(String name) {
    return counts.getOrDefault(name, 0L);
  }

  void fault(String kind, Object example) {
    count("FAULT: " + kind);
    faults.putIfAbsent(kind, String.valueOf(example));
  }

  boolean hasFaults() {
    return !faults.isEmpty();
  }

  void print() {
    counts.forEach((name, count) -> System.out.printf("%9d %s%n", count, name));
    faults.forEach((kind, example) -> System.out.println(kind + ": " + example));
  }
}
