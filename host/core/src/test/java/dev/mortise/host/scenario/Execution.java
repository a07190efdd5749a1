package dev.mortise.host.scenario;

import com.google.common.base.Throwables;
import com.google.common.collect.Sets;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.scenario.shared.Fault;
import dev.mortise.host.scenario.shared.Feature;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Role;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.ProcessStatus;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One run of a scenario, in a host of its own. It makes no more changes after a violation. */
final class Execution {
  private static final Duration DRAIN_LIMIT = Duration.ofSeconds(5);

  /** How long a condition may stay false before that is a violation. */
  private static final Duration PATIENCE = Duration.ofSeconds(8);

  /** How long one change, or the close, may take. */
  private static final Duration HANG = Duration.ofSeconds(25);

  /** How many operations a scenario has at least, if it has any load. */
  private static final int OPERATIONS = 150;

  /** The names of the processes that outlast the load. */
  private static final Set<String> SERVERS = Set.of("worker", "helper");

  private static final AtomicLong RUNS = new AtomicLong();

  private final long run = RUNS.incrementAndGet();
  private final Scenario scenario;
  private final Totals totals;
  private final Oracle oracle;
  private final List<Integer> everyPlugin;
  private final int[] editions;
  private final Queue<String> warnings = new ConcurrentLinkedQueue<>();

  /** The reasons in the statuses that the host has published since the last change began. */
  private final Queue<String> reasons = new ConcurrentLinkedQueue<>();

  private int lastEdition;
  private Placement placement;
  private Host host;
  private volatile Load load;
  private volatile String stage = "start";
  private volatile long stageBegan = System.nanoTime();

  private Execution(Scenario scenario, Totals totals) {
    this.scenario = scenario;
    this.totals = totals;
    this.oracle = new Oracle(scenario);
    this.everyPlugin = IntStream.range(0, scenario.plugins().size()).boxed().toList();
    this.editions = new int[everyPlugin.size()];
  }

  /** Returns the first violation of each invariant, in the order in which they were seen. */
  static Map<Invariant, String> run(Scenario scenario, Totals totals)
      throws IOException, InterruptedException {
    return new Execution(scenario, totals).supervise();
  }

  private Map<Invariant, String> supervise() throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("scenario");
    placement = new Placement(scenario, folder, oracle);
    Ledger.OPEN.put(run, oracle);
    FutureTask<Boolean> task = new FutureTask<>(this::play);
    Thread director = new Thread(task, "director-" + scenario.seed());
    director.setDaemon(true);
    director.start();
    try {
      while (director.isAlive() && System.nanoTime() - stageBegan < HANG.toNanos()) {
        director.join(100);
      }
      if (task.isDone()) {
        task.get();
      } else {
        hung(stage + " does not end");
      }
    } catch (ExecutionException e) {
      oracle.wrong(stage + " threw " + Throwables.getStackTraceAsString(e.getCause()));
    } finally {
      if (load != null) {
        load.end();
      }
      Ledger.OPEN.remove(run);
      placement.close();
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    totals.add("scenarios");
    totals.add("scenarios on " + scenario.scheduler());
    return oracle.violations();
  }

  private boolean play() throws IOException, InterruptedException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<ProcessHandle> others = ProcessHandle.current().children().toList();
    for (int plugin : everyPlugin) {
      placement.install(role(plugin, 0, Fault.NONE));
    }
    host = builder().start();
    boolean underLoad = scenario.has(Feature.CLOSE_UNDER_LOAD);
    try {
      checkWarnings(false);
      load = new Load(scenario, host, oracle, totals);
      load.start();
      makeChanges();
      enter("the load");
      awaitOperations(Math.max(3, OPERATIONS - oracle.operationCount()));
      if (!underLoad) {
        load.end();
        load.join();
        awaitSettled();
      }
      checkMemory();
    } finally {
      enter("close");
      oracle.goingDown(everyPlugin);
      host.close();
    }
    load.end();
    load.join();
    totals.add(underLoad ? "closes under load" : "closes at rest");
    oracle.closed(underLoad);
    checkWarnings(false);
    checkThreads(before);
    if (!ProcessHandle.current().children().allMatch(others::contains)) {
      oracle.violate(Invariant.NO_LEAK, "a child JVM is left");
    }
    return true;
  }

  private HostBuilder builder() {
    return placement
        .configure(Host.builder())
        .defaultScheduler(scenario.scheduler())
        .limit(Limit.EVENTS, Role.BOX)
        .limit(Limit.DRAIN_MILLIS, DRAIN_LIMIT.toMillis())
        .option("ssm.lateMillis", Value.of(HANG.toMillis()))
        .onPluginChange(status -> status.reason().ifPresent(reasons::add))
        .onWarning((message, cause) -> warnings.add(message));
  }

  private Role role(int plugin, int edition, Fault fault) {
    Scenario.Member member = scenario.plugins().get(plugin);
    return new Role(
        run,
        placement.socketOf(plugin),
        plugin,
        edition,
        fault,
        scenario.scheduler(),
        member.worker(),
        scenario.isExclusive(plugin),
        member.providers(),
        scenario.features());
  }

  private void makeChanges() throws IOException {
    for (int i = 0; i < scenario.changes().size() && !oracle.hasViolations(); i++) {
      Scenario.Change change = scenario.changes().get(i);
      enter("change " + (i + 1) + ", " + change + ",");
      awaitOperations(change.delay());
      reasons.clear();
      if (change instanceof Scenario.Upgrade upgrade) {
        upgrade(upgrade);
      } else if (change instanceof Scenario.DisableAndEnable outage) {
        disableAndEnable(outage);
      }
    }
  }

  private void upgrade(Scenario.Upgrade upgrade) throws IOException {
    int first = upgrade.plugins().get(0);
    boolean fails = upgrade.fault() != Fault.NONE;
    List<List<Integer>> before = everyPlugin.stream().map(oracle::live).toList();
    lastEdition++;
    for (int plugin : upgrade.plugins()) {
      Fault fault = plugin == first ? upgrade.fault() : Fault.NONE;
      placement.install(role(plugin, lastEdition, fault));
      editions[plugin] = fault == Fault.NONE ? lastEdition : editions[plugin];
    }
    rescan();
    if (fails) {
      if (reasons.isEmpty()) {
        oracle.wrong(stage + " gave no status with a reason");
      }
      checkServing(first, Invariant.FAILED_UPGRADE_CHANGES_NOTHING);
      placement.install(role(first, editions[first], Fault.NONE));
      rescan();
    }
    for (int plugin : everyPlugin) {
      boolean failed = fails && plugin == first;
      Invariant invariant =
          failed ? Invariant.FAILED_UPGRADE_CHANGES_NOTHING : Invariant.CHANGE_SUCCEEDS;
      checkServing(plugin, invariant);
      boolean stays = failed ? !scenario.isExclusive(plugin) : !upgrade.plugins().contains(plugin);
      if (stays && !oracle.live(plugin).equals(before.get(plugin))) {
        oracle.violate(invariant, stage + " restarted " + Role.name(plugin));
      }
    }
    checkWarnings(fails);
    totals.add(Totals.UPGRADES);
    totals.add(fails ? "upgrades that fail: " + upgrade.fault() : "upgrades that are good");
    if (upgrade.plugins().size() > 1) {
      totals.add("upgrades that are joint");
    }
    if (upgrade.plugins().stream().anyMatch(scenario::isExclusive)) {
      totals.add("upgrades that are exclusive");
    }
    if (upgrade.plugins().stream().anyMatch(scenario::isIsolated)) {
      totals.add("upgrades of isolated plugins");
    }
  }

  private void rescan() {
    host.rescan();
    oracle.rescanEnded();
  }

  private void disableAndEnable(Scenario.DisableAndEnable outage) {
    String name = Role.name(outage.plugin());
    Set<Integer> affected = scenario.withDependants(outage.plugin());
    oracle.goingDown(affected);
    try {
      host.disable(name);
      for (int plugin : affected) {
        if (!oracle.live(plugin).isEmpty()) {
          oracle.violate(Invariant.CHANGE_SUCCEEDS, stage + " left " + Role.name(plugin));
        }
      }
      awaitOperations(outage.delay());
      host.enable(name);
    } catch (PluginException e) {
      oracle.violate(Invariant.CHANGE_SUCCEEDS, stage + " failed: " + e.getMessage());
    }
    oracle.upAgain(affected);
    everyPlugin.forEach(plugin -> checkServing(plugin, Invariant.CHANGE_SUCCEEDS));
    checkWarnings(true);
    totals.add("disables and enables");
  }

  private void checkServing(int plugin, Invariant invariant) {
    String function = Role.name(plugin) + ".edition";
    long edition = host.hasFunction(function) ? host.call(function).asLong() : -1;
    int objects = oracle.live(plugin).size();
    if (edition != editions[plugin] || objects != 1) {
      oracle.violate(
          invariant,
          "after %s %s is %d for %d, with %d live objects: %s"
              .formatted(stage, function, edition, editions[plugin], objects, reasons));
    }
  }

  /** A change that keeps a plugin from running may warn with the reason in that plugin's status. */
  private void checkWarnings(boolean statusesExpected) {
    for (String warning = warnings.poll(); warning != null; warning = warnings.poll()) {
      if (!statusesExpected || reasons.stream().noneMatch(warning::contains)) {
        oracle.violate(Invariant.NO_UNEXPECTED_WARNING, "by " + stage + " " + warning);
      }
    }
  }

  /** Only paces the changes: a load that is stuck is found when it has to end. */
  private void awaitOperations(int count) {
    int target = oracle.operationCount() + count;
    // The first calls of a new JVM are slow.
    Duration pause = Duration.ofMillis(scenario.hasIsolated() ? 300 : 30);
    boolean progress = true;
    while (progress && oracle.operationCount() < target && !oracle.hasViolations()) {
      int seen = oracle.operationCount();
      progress = holdsWithin(pause, () -> oracle.operationCount() > seen);
    }
  }

  private void awaitSettled() {
    // A timer may have drawn its last operation and not yet begun it.
    BooleanSupplier settled =
        () ->
            oracle.isSettled()
                && host.processes().stream().allMatch(process -> SERVERS.contains(process.name()));
    if (!holdsWithin(oracle.hasViolations() ? Duration.ofSeconds(1) : PATIENCE, settled)) {
      String detail = "accepted work is not done: " + oracle.describeOwed();
      if (host.processes().stream().allMatch(Execution::waitsForEvents)) {
        oracle.violate(Invariant.EXACTLY_ONCE, detail);
      } else {
        hung(detail);
      }
    }
  }

  private static boolean waitsForEvents(ProcessStatus process) {
    return SERVERS.contains(process.name()) && process.waitingFor().isPresent();
  }

  /**
   * Runs before the close, since a closed host and its handles still refer to the last versions.
   */
  private void checkMemory() {
    enter("the search for leaks");
    if (!oracle.hasViolations() && !holdsWithin(PATIENCE, () -> host.findLeaks().isEmpty())) {
      oracle.violate(Invariant.NO_LEAK, "plugins stay in memory: " + host.findLeaks());
    }
  }

  private void checkThreads(Set<Thread> before) {
    enter("the end of the threads");
    Supplier<List<String>> left =
        () ->
            Sets.difference(Thread.getAllStackTraces().keySet(), before).stream()
                .map(Thread::getName)
                .filter(name -> name.startsWith("mortise") || name.startsWith("scenario"))
                .toList();
    if (!holdsWithin(PATIENCE, () -> left.get().isEmpty())) {
      oracle.violate(Invariant.NO_LEAK, "threads are left: " + left.get());
    }
  }

  private static boolean holdsWithin(Duration limit, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > limit.toNanos()) {
        return false;
      }
      LockSupport.parkNanos(200_000);
    }
    return true;
  }

  private void enter(String next) {
    stageBegan = System.nanoTime();
    stage = next;
  }

  private void hung(String what) {
    StringBuilder text = new StringBuilder(what + "\nwarnings: " + warnings + "\nprocesses: ");
    text.append(
        CompletableFuture.supplyAsync(() -> host.processes().toString())
            .exceptionally(Throwable::toString)
            .completeOnTimeout("the host does not answer", 2, TimeUnit.SECONDS)
            .join());
    for (ThreadInfo thread : ManagementFactory.getThreadMXBean().dumpAllThreads(false, false)) {
      text.append("\n\"" + thread.getThreadName() + "\" " + thread.getThreadState());
      if (thread.getLockOwnerName() != null) {
        text.append(" on a lock of \"" + thread.getLockOwnerName() + "\"");
      }
      Stream.of(thread.getStackTrace()).forEach(frame -> text.append("\n    at " + frame));
    }
    oracle.violate(Invariant.NO_HANG, text.toString());
  }
}
