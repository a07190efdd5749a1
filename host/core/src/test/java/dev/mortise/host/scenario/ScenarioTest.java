package dev.mortise.host.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;

import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.OptionalApi;
import java.time.Duration;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A fixed set of scenarios. {@code .ci/scenarios} runs many more. */
class ScenarioTest {
  private static final Duration SHRINKING = Duration.ofSeconds(5);

  static LongStream seeds() {
    return LongStream.rangeClosed(1, 12);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void changesUnderLoadKeepEveryInvariant(long seed) throws Exception {
    assertHolds(Generator.generate(seed, Generator.Profile.FULL));
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3, 4})
  void loadWithNoChangeKeepsEveryInvariant(long seed) throws Exception {
    assertHolds(Generator.generate(seed, Generator.Profile.NO_CHANGES));
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2})
  void changesOfIsolatedPluginsKeepEveryInvariant(long seed) throws Exception {
    Scenario scenario = Generator.generate(seed, Generator.Profile.ISOLATED);

    Totals totals = assertHolds(scenario.withChanges(scenario.changes().subList(0, 4)));

    assertThat(totals.get("upgrades of isolated plugins")).isPositive();
  }

  @Test
  void statelessUpgradesKeepEveryInvariant() throws Exception {
    assertHolds(Generator.generate(1, Generator.Profile.STATELESS));
  }

  @Test
  void fixedSeedsUseEveryFeatureOfTheHost() {
    assertThat(
            seeds()
                .mapToObj(seed -> Generator.generate(seed, Generator.Profile.FULL))
                .flatMap(scenario -> scenario.features().stream()))
        .containsAll(
            Stream.of(Feature.values())
                .filter(feature -> feature.kind() != Feature.Kind.BASIC)
                .filter(OptionalApi::supports)
                .toList());
  }

  private static Totals assertHolds(Scenario scenario) throws Exception {
    Totals totals = new Totals();
    Map<Invariant, String> violations = Execution.run(scenario, totals);
    if (!violations.isEmpty()) {
      fail(Shrinker.report(scenario, violations, SHRINKING));
    }
    assertThat(totals.get("calls") + totals.get("submits") + totals.get("events")).isPositive();
    return totals;
  }
}
