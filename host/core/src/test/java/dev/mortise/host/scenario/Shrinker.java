package dev.mortise.host.scenario;

import static java.util.stream.Collectors.joining;

import dev.mortise.host.scenario.shared.Feature;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Drops changes and features from a failing scenario while it breaks the same invariant. A race may
 * not show in each run, so the result is small, but need not be the smallest.
 */
final class Shrinker {
  private static final int TRIES = 2;

  private final Invariant invariant;
  private final long deadline;
  private Scenario smallest;
  private Map<Invariant, String> violations;

  private Shrinker(Scenario scenario, Map<Invariant, String> violations, Duration limit) {
    this.invariant = violations.keySet().iterator().next();
    this.deadline = System.nanoTime() + limit.toNanos();
    this.smallest = scenario;
    this.violations = violations;
  }

  /** Describes a failure and a smaller scenario for it. No run begins after the limit. */
  static String report(Scenario scenario, Map<Invariant, String> violations, Duration limit)
      throws IOException, InterruptedException {
    Shrinker shrinker = new Shrinker(scenario, violations, limit);
    shrinker.dropChanges(8);
    shrinker.dropFeatures();
    shrinker.dropChanges(1);
    String report =
        "seed %d breaks %s%n%s"
            .formatted(scenario.seed(), violations.keySet(), describe(violations));
    return shrinker.smallest.equals(scenario)
        ? report + "in " + scenario
        : report + "shrunk to " + shrinker.smallest + "\n" + describe(shrinker.violations);
  }

  private static String describe(Map<Invariant, String> violations) {
    return violations.entrySet().stream()
        .map(violation -> "  " + violation.getKey() + ": " + violation.getValue() + "\n")
        .collect(joining());
  }

  private void dropChanges(int leastAtOnce) throws IOException, InterruptedException {
    for (int size = smallest.changes().size(); size >= leastAtOnce; size /= 2) {
      for (int end = smallest.changes().size(); end > 0; end -= size) {
        List<Scenario.Change> rest = new ArrayList<>(smallest.changes());
        rest.subList(Math.max(0, end - size), end).clear();
        keepIfFailing(smallest.withChanges(rest));
      }
    }
  }

  private void dropFeatures() throws IOException, InterruptedException {
    for (Feature.Kind kind : Feature.Kind.values()) {
      keepIfFailing(
          smallest.without(
              smallest.features().stream().filter(feature -> feature.kind() == kind).toList()));
    }
    for (Feature feature : List.copyOf(smallest.features())) {
      keepIfFailing(smallest.without(Set.of(feature)));
    }
  }

  private void keepIfFailing(Scenario candidate) throws IOException, InterruptedException {
    for (int i = 0; i < TRIES && !candidate.equals(smallest); i++) {
      if (System.nanoTime() - deadline >= 0) {
        return;
      }
      Map<Invariant, String> found = Execution.run(candidate, new Totals());
      if (found.containsKey(invariant)) {
        smallest = candidate;
        violations = found;
      }
    }
  }
}
