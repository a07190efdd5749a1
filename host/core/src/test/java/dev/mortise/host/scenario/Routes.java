package dev.mortise.host.scenario;

import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.Feature.Kind;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Operation;
import dev.mortise.host.scenario.shared.Operation.Hop;
import dev.mortise.host.scenario.shared.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * Makes the operations of a scenario. It keeps to what a correct plugin may do, so that a route can
 * neither deadlock by itself nor wait where it is not protected. Not thread-safe.
 */
final class Routes {
  private static final Set<Kind> NO_PROCESS = Set.of(Kind.ANY_THREAD);
  private static final Set<Kind> UNGUARDED = Set.of(Kind.ANY_THREAD, Kind.PROTECTED_WAIT);
  private static final Set<Kind> STEPPED =
      Set.of(Kind.ANY_THREAD, Kind.PROTECTED_WAIT, Kind.IDLE_WAIT);
  private static final Set<Kind> BLOCKING =
      Set.of(Kind.ANY_THREAD, Kind.PROTECTED_WAIT, Kind.IDLE_WAIT, Kind.BLOCKING_WAIT);

  private final Scenario scenario;
  private final SplittableRandom random;
  private long lastId;

  Routes(Scenario scenario) {
    this.scenario = scenario;
    this.random = new SplittableRandom(~scenario.seed());
  }

  Operation next(Ledger.Origin origin, int given) {
    int plugin = given < 0 ? anyPlugin() : given;
    boolean stepped =
        origin == Ledger.Origin.WORKER && scenario.plugins().get(plugin).worker() == Worker.STEPPED;
    Feature way = firstWay(origin, given < 0, stepped);
    boolean mayBlock = origin != Ledger.Origin.ROUTINE;
    boolean inProcess = mayBlock && origin != Ledger.Origin.THREAD;
    Set<Kind> first =
        !inProcess ? NO_PROCESS : way == Feature.DIRECT ? UNGUARDED : stepped ? STEPPED : BLOCKING;
    List<Hop> route = new ArrayList<>();
    route.add(new Hop(plugin, way, plugin, action(plugin, first, mayBlock)));
    boolean mayWait = inProcess && !stepped;
    boolean holdsMonitor = false;
    for (int more = scenario.has(Feature.NESTED) ? random.nextInt(4) : 0; more > 0; more--) {
      int callee = anyPlugin();
      way =
          way(scenario.plugins().get(plugin).providers().contains(callee), mayBlock, holdsMonitor);
      holdsMonitor |= way == Feature.SYNCHRONIZED;
      mayWait &= way != Feature.SYNCHRONIZED && way != Feature.FAN_OUT;
      int via = way == Feature.PLUGIN_TYPE ? anyPlugin() : callee;
      route.add(
          new Hop(callee, way, via, action(callee, mayWait ? BLOCKING : NO_PROCESS, mayBlock)));
      plugin = callee;
    }
    return new Operation(++lastId, 0, List.copyOf(route));
  }

  private Feature firstWay(Ledger.Origin origin, boolean toAnyPlugin, boolean stepped) {
    if (origin == Ledger.Origin.GUARDED) {
      return Feature.GUARD;
    }
    if (origin == Ledger.Origin.WORKER) {
      Feature call = stepped ? Feature.DIRECT : Feature.BY_NAME;
      return choose(Feature.DIRECT, List.of(call, Feature.GUARD));
    }
    return toAnyPlugin
        ? Feature.BY_NAME
        : choose(Feature.BY_NAME, List.of(Feature.BY_HANDLE, Feature.TYPED));
  }

  /** A route takes one monitor at most, so monitors form no cycle. */
  private Feature way(boolean declared, boolean mayBlock, boolean holdsMonitor) {
    List<Feature> ways = new ArrayList<>(List.of(Feature.PLUGIN_TYPE));
    if (declared) {
      ways.addAll(List.of(Feature.BY_HANDLE, Feature.TYPED));
    }
    if (mayBlock) {
      ways.add(Feature.FAN_OUT);
    }
    if (mayBlock && !holdsMonitor) {
      ways.add(Feature.SYNCHRONIZED);
    }
    return choose(Feature.BY_NAME, ways);
  }

  private Feature action(int plugin, Set<Kind> kinds, boolean mayBlock) {
    return choose(
        Feature.NO_WAIT,
        scenario.features().stream()
            .filter(feature -> kinds.contains(feature.kind()))
            .filter(feature -> mayBlock || feature != Feature.GUARDED_THREAD)
            .filter(feature -> !(feature.needsSsm() && scenario.isIsolated(plugin)))
            .toList());
  }

  private Feature choose(Feature always, List<Feature> others) {
    List<Feature> choices = new ArrayList<>(others);
    choices.removeIf(feature -> feature.kind() != Kind.BASIC && !scenario.has(feature));
    choices.add(always);
    return Generator.pick(random, choices);
  }

  private int anyPlugin() {
    return random.nextInt(scenario.plugins().size());
  }
}
