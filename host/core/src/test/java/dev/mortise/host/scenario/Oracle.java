package dev.mortise.host.scenario;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import dev.mortise.host.scenario.shared.Fault;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Operation;
import dev.mortise.host.scenario.shared.Role;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Judges what the plugins and the load report. Its monitor guards all of it. */
final class Oracle implements Ledger {
  private final Scenario scenario;
  private final Routes routes;
  private final Map<Invariant, String> violations = new LinkedHashMap<>();
  private final Map<Long, Operation> operations = new HashMap<>();
  private final List<Version> versions = new ArrayList<>();
  private final Set<Long> applied = new HashSet<>();
  private final Set<Long> forbidden = new HashSet<>();
  private final Map<Long, Due> owed = new TreeMap<>();

  /** For each plugin, the effects since it last started afresh. */
  private final Map<Integer, Set<Long>> states = new HashMap<>();

  /** For each plugin that has been down, the time when it was last up again. */
  private final Map<Integer, Long> downUntil = new HashMap<>();

  private long time;
  private long finalBalances;
  private boolean loadEnded;

  private static final class Version {
    private final Role role;
    private boolean handedOver;
    private boolean stopped;
    private String ranAfterHandOver;

    Version(Role role) {
      this.role = role;
    }

    @Override
    public String toString() {
      return Role.name(role.plugin()) + " edition " + role.edition();
    }
  }

  Oracle(Scenario scenario) {
    this.scenario = scenario;
    this.routes = new Routes(scenario);
  }

  @Override
  public synchronized int initialized(Role role) {
    Version version = new Version(role);
    if (role.exclusive() && !live(role.plugin()).isEmpty()) {
      violate(Invariant.LIFECYCLE_ORDER, "the exclusive " + version + " began beside another");
    }
    versions.add(version);
    return versions.size() - 1;
  }

  @Override
  public synchronized void handedOver(int number) {
    versions.get(number).handedOver = true;
    versions.get(number).ranAfterHandOver = null;
  }

  @Override
  public synchronized void stopping(int number, long balance, List<Long> effects) {
    Version version = versions.get(number);
    if (version.stopped) {
      violate(Invariant.LIFECYCLE_ORDER, version + " stopped twice");
    }
    version.stopped = true;
    if (version.ranAfterHandOver != null) {
      violate(
          Invariant.NOTHING_AFTER_HAND_OVER,
          version + " ran " + version.ranAfterHandOver + " after its handOver");
    }
    if (scenario.has(Feature.STATE) && wasDown(version.role.plugin(), time)) {
      finalBalances += balance;
      Set<Long> expected = requireNonNullElse(states.remove(version.role.plugin()), Set.of());
      Set<Long> wrong = Sets.symmetricDifference(expected, new HashSet<>(effects));
      if (!wrong.isEmpty() || effects.size() != expected.size()) {
        violate(
            Invariant.STATE_KEPT,
            "%s has %d effects of %d; it differs in %s"
                .formatted(version, effects.size(), expected.size(), describe(wrong)));
      }
    }
  }

  @Override
  public synchronized void ran(int number, String what) {
    ran(versions.get(number), () -> what);
  }

  private void ran(Version version, Supplier<String> what) {
    if (version.stopped) {
      violate(Invariant.NOTHING_AFTER_HAND_OVER, version + " ran " + what.get() + " after stop");
    } else if (version.role.fault() != Fault.NONE) {
      violate(Invariant.FAILED_UPGRADE_CHANGES_NOTHING, version + " failed but ran " + what.get());
    } else if (version.handedOver && version.ranAfterHandOver == null) {
      version.ranAfterHandOver = what.get();
    }
  }

  @Override
  public synchronized void applied(int number, long effect) {
    Version version = versions.get(number);
    ran(version, () -> describe(effect));
    if (!applied.add(effect)) {
      violate(Invariant.EXACTLY_ONCE, "applied twice: " + describe(effect));
    }
    if (forbidden.contains(effect)) {
      violate(Invariant.EXACTLY_ONCE, "refused, and then applied: " + describe(effect));
    }
    owed.remove(effect);
    states.computeIfAbsent(version.role.plugin(), plugin -> new HashSet<>()).add(effect);
  }

  @Override
  public synchronized void promise(long effect, Due due) {
    if (!applied.contains(effect) && !forbidden.contains(effect)) {
      owed.merge(effect, due, (earlier, later) -> earlier == Due.WORK ? earlier : later);
    }
  }

  @Override
  public synchronized long time() {
    return ++time;
  }

  @Override
  public synchronized boolean wasDown(int plugin, long since) {
    return downUntil.getOrDefault(plugin, -1L) > since;
  }

  @Override
  public synchronized void refused(Operation operation, long since, String failure) {
    long effect = operation.effect(Operation.BEGIN);
    forbidden.add(effect);
    if (!wasDown(operation.hop().plugin(), since) && !wasDown(operation.hop().via(), since)) {
      violate(Invariant.NO_CALL_FAILS, describe(effect) + ": " + failure);
    } else if (applied.contains(effect) || owed.containsKey(effect)) {
      violate(Invariant.EXACTLY_ONCE, "begun, then failed: " + describe(effect) + ": " + failure);
    }
  }

  @Override
  public void wrong(String what) {
    violate(Invariant.RIGHT_RESULTS, what);
  }

  @Override
  public synchronized Optional<Operation> draw(Origin origin, int plugin) {
    if (loadEnded) {
      return Optional.empty();
    }
    Operation operation = routes.next(origin, plugin);
    operations.put(operation.id(), operation);
    return Optional.of(operation);
  }

  /** Keeps the first violation of each invariant. */
  synchronized void violate(Invariant invariant, String detail) {
    violations.putIfAbsent(invariant, detail);
  }

  synchronized Map<Invariant, String> violations() {
    return new LinkedHashMap<>(violations);
  }

  synchronized boolean hasViolations() {
    return !violations.isEmpty();
  }

  synchronized int operationCount() {
    return operations.size();
  }

  synchronized int effectCount() {
    return applied.size();
  }

  synchronized boolean hasBegun(Operation operation) {
    return applied.contains(operation.effect(Operation.BEGIN));
  }

  /** Returns the numbers of a plugin's objects that have initialized and not stopped. */
  synchronized List<Integer> live(int plugin) {
    return IntStream.range(0, versions.size())
        .filter(i -> versions.get(i).role.plugin() == plugin && !versions.get(i).stopped)
        .boxed()
        .toList();
  }

  /** From now on calls to these plugins may be refused, and a stop ends their state. */
  synchronized void goingDown(Collection<Integer> plugins) {
    plugins.forEach(plugin -> downUntil.put(plugin, Long.MAX_VALUE));
  }

  synchronized void upAgain(Collection<Integer> plugins) {
    plugins.forEach(plugin -> downUntil.put(plugin, time()));
  }

  /** A version that is still there after a rescan was free to go on after its handOver. */
  synchronized void rescanEnded() {
    for (Version version : versions) {
      version.handedOver = false;
      version.ranAfterHandOver = null;
    }
  }

  synchronized void endLoad() {
    loadEnded = true;
  }

  /** Returns whether all that was accepted is done, but for what waits for a stop. */
  synchronized boolean isSettled() {
    return owed.values().stream().allMatch(due -> due == Due.STOP);
  }

  synchronized String describeOwed() {
    return describe(Maps.filterValues(owed, due -> due != Due.STOP).keySet());
  }

  /** Makes the checks that need every plugin to have stopped. */
  synchronized void closed(boolean underLoad) {
    if (underLoad) {
      owed.values().removeIf(due -> due == Due.EVENT);
    }
    if (!owed.isEmpty()) {
      violate(Invariant.EXACTLY_ONCE, owed.size() + " never applied: " + describe(owed.keySet()));
    }
    if (finalBalances != 0) {
      violate(Invariant.BALANCES_CONSERVED, "the balances add up to " + finalBalances + ", not 0");
    }
    for (Version version : versions) {
      if (!version.stopped) {
        violate(Invariant.LIFECYCLE_ORDER, version + " never stopped");
      }
    }
  }

  private String describe(Set<Long> effects) {
    return effects.stream().limit(3).map(this::describe).collect(joining("; "));
  }

  private String describe(long effect) {
    long slot = effect % 10;
    String part =
        slot == Operation.BEGIN
            ? "the start"
            : slot == Operation.END
                ? "the end"
                : slot == Operation.TICK ? "the tick" : "the action";
    return "%s of hop %d of operation %d %s"
        .formatted(part, effect / 10 % 10, effect / 100, operations.get(effect / 100).route());
  }
}
