package dev.mortise.host.scenario;

import dev.mortise.host.scenario.shared.Fault;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.OptionalApi;
import dev.mortise.host.scenario.shared.Role;
import dev.mortise.host.scenario.shared.Worker;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Makes a scenario from a seed. Consecutive seeds take the schedulers in turn. */
final class Generator {
  private static final List<String> SCHEDULERS =
      List.of("run.roundrobin", "run.parallel", "ssm.simulated", "ssm.realtime");
  private static final Set<Feature> PLAIN_CALLS =
      Set.of(Feature.CALL_LOAD, Feature.NESTED, Feature.BY_HANDLE, Feature.TYPED, Feature.PARK);
  private static final int CHANGES = 30;

  /** Fewer, since most of them start a JVM. */
  private static final int ISOLATED_CHANGES = 10;

  /** Which scenarios to make. Every release passes the last two, which checks the oracle. */
  enum Profile {
    FULL,
    /** The beginning of FULL, with some of the plugins in child JVMs. */
    ISOLATED,
    /** All kinds of load and no change. The load ends before the close, and leaves no work. */
    NO_CHANGES,
    /** Upgrades of plugins with no state, under plain calls. */
    STATELESS
  }

  private Generator() {}

  static Scenario generate(long seed, Profile profile) {
    SplittableRandom random = new SplittableRandom(seed);
    String scheduler = SCHEDULERS.get(Math.floorMod(seed, SCHEDULERS.size()));
    Set<Feature> features = features(random);
    features.removeIf(feature -> !OptionalApi.supports(feature));
    if (!scheduler.startsWith("ssm.")) {
      features.removeIf(Feature::needsSsm);
    }
    int count = random.nextInt(2, 5);
    List<Scenario.Member> plugins = new ArrayList<>();
    for (int plugin = 0; plugin < count; plugin++) {
      plugins.add(member(random, plugin, count));
    }
    List<Scenario.Change> changes = new ArrayList<>();
    for (int i = 0; i < CHANGES; i++) {
      changes.add(change(random, count));
    }
    Scenario full = new Scenario(seed, scheduler, List.copyOf(plugins), features, changes);
    return switch (profile) {
      case FULL -> full;
      case ISOLATED ->
          new Scenario(
              seed,
              scheduler,
              isolateSome(random, plugins),
              features,
              changes.subList(0, ISOLATED_CHANGES));
      case NO_CHANGES ->
          full.without(Set.of(Feature.CLOSE_UNDER_LOAD, Feature.WRITE_BEHIND))
              .withChanges(List.of());
      case STATELESS -> {
        changes.removeIf(change -> change instanceof Scenario.DisableAndEnable);
        yield new Scenario(seed, scheduler, full.plugins(), new TreeSet<>(PLAIN_CALLS), changes);
      }
    };
  }

  /** Some scenarios have few features, so that each of those is used often. */
  private static Set<Feature> features(SplittableRandom random) {
    double share = random.nextDouble(0.15, 0.9);
    Set<Feature> features = EnumSet.noneOf(Feature.class);
    for (Feature feature : Feature.values()) {
      double chance =
          feature == Feature.STATE || feature == Feature.NESTED
              ? 0.9
              : feature.kind() == Feature.Kind.LOAD ? 0.6 : share;
      if (random.nextDouble() < chance && feature.kind() != Feature.Kind.BASIC) {
        features.add(feature);
      }
    }
    features.add(pick(random, List.of(Feature.CALL_LOAD, Feature.SUBMIT_LOAD, Feature.EVENT_LOAD)));
    return features;
  }

  private static Scenario.Member member(SplittableRandom random, int plugin, int count) {
    List<Integer> providers = new ArrayList<>();
    for (int other = 0; other < count; other++) {
      if (other != plugin && plugin != Role.JOURNAL && random.nextInt(3) > 0) {
        providers.add(other);
      }
    }
    return new Scenario.Member(
        pick(random, List.of(Worker.values())),
        random.nextBoolean(),
        List.copyOf(providers),
        false);
  }

  /** At least one plugin is isolated, and at least one is not. */
  private static List<Scenario.Member> isolateSome(
      SplittableRandom random, List<Scenario.Member> plugins) {
    int chosen = random.nextInt(1, (1 << plugins.size()) - 1);
    List<Scenario.Member> placed = new ArrayList<>();
    for (Scenario.Member member : plugins) {
      boolean isolated = (chosen & (1 << placed.size())) != 0;
      placed.add(
          new Scenario.Member(member.worker(), member.exclusive(), member.providers(), isolated));
    }
    return List.copyOf(placed);
  }

  private static Scenario.Change change(SplittableRandom random, int count) {
    int delay = random.nextInt(8);
    int first = random.nextInt(count);
    if (random.nextInt(12) == 0) {
      return new Scenario.DisableAndEnable(delay, first);
    }
    int size = random.nextInt(4) == 0 ? random.nextInt(2, count + 1) : 1;
    return new Scenario.Upgrade(
        delay,
        IntStream.range(first, first + size).mapToObj(plugin -> plugin % count).toList(),
        random.nextInt(4) == 0
            ? pick(random, List.copyOf(EnumSet.complementOf(EnumSet.of(Fault.NONE))))
            : Fault.NONE);
  }

  static <T> T pick(SplittableRandom random, List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
