package dev.mortise.host.scenario;

import com.google.common.base.Splitter;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.OptionalApi;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Runs scenarios from a first seed until a number of upgrades have been made. A scenario that makes
 * none counts as one. It exits with 1 after a violation. System properties refine it:
 *
 * <ul>
 *   <li>{@code scenario.profile}: a {@link Generator.Profile}; FULL by default
 *   <li>{@code scenario.without}: {@link Feature}s to leave out, separated by commas
 *   <li>{@code scenario.failures}: how many failing scenarios end the run; 1 by default
 *   <li>{@code scenario.shrinkSeconds}: how long to shrink each of those; 60 by default
 * </ul>
 */
public final class Scenarios {
  private Scenarios() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    if (arguments.length != 2) {
      System.err.println("usage: Scenarios FIRST_SEED UPGRADES");
      System.exit(2);
    }
    long first = Long.parseLong(arguments[0]);
    long left = Long.parseLong(arguments[1]);
    Generator.Profile profile =
        Generator.Profile.valueOf(System.getProperty("scenario.profile", "FULL"));
    List<Feature> without =
        Splitter.on(',')
            .omitEmptyStrings()
            .splitToStream(System.getProperty("scenario.without", ""))
            .map(Feature::valueOf)
            .toList();
    Duration shrinking = Duration.ofSeconds(Long.getLong("scenario.shrinkSeconds", 60));
    Totals totals = new Totals();
    long start = System.nanoTime();
    long seed = first;
    int failures = 0;
    for (; left > 0 && failures < Integer.getInteger("scenario.failures", 1); seed++) {
      Scenario scenario = Generator.generate(seed, profile).without(without);
      long before = totals.get(Totals.UPGRADES);
      Map<Invariant, String> violations = Execution.run(scenario, totals);
      left -= Math.max(1, totals.get(Totals.UPGRADES) - before);
      if (!violations.isEmpty()) {
        failures++;
        System.out.println(Shrinker.report(scenario, violations, shrinking));
      }
    }
    System.out.println(totals);
    System.out.printf(
        "seeds %d to %d in %d s; %d failed; features that this host lacks: %s%n",
        first,
        seed - 1,
        Duration.ofNanos(System.nanoTime() - start).toSeconds(),
        failures,
        Stream.of(Feature.values()).filter(feature -> !OptionalApi.supports(feature)).toList());
    System.exit(failures == 0 ? 0 : 1);
  }
}
