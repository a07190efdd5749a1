package dev.mortise.bench;

import static dev.mortise.bench.Rows.NO_TARGET;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.openjdk.jmh.runner.RunnerException;

/** Runs the benchmarks, and prints each beside its baseline. */
public final class Table {
  private static final List<String> GROUPS =
      List.of("calls", "events", "crowds", "ssm", "start", "upgrade", "isolation", "lateness");

  private final boolean once;

  private Table(boolean once) {
    this.once = once;
  }

  public static void main(String[] arguments) throws Exception {
    List<String> groups = new ArrayList<>(List.of(arguments));
    Table table = new Table(groups.remove("--once"));
    Files.createDirectories(Jars.WORK);
    System.out.printf(
        "Java %s, %s cores%n%n", Runtime.version(), Runtime.getRuntime().availableProcessors());
    Rows.header();
    for (String group : groups.isEmpty() ? GROUPS : groups) {
      switch (group) {
        case "calls" -> table.calls();
        case "events" -> table.events();
        case "crowds" -> table.crowds();
        case "ssm" -> table.ssm();
        case "start" -> table.start();
        case "upgrade" -> table.upgrade();
        case "isolation" -> table.isolation();
        case "lateness" -> table.lateness();
        default -> throw new IllegalArgumentException("there is no group " + group);
      }
    }
  }

  private int rounds(int full) {
    return once ? 1 : full;
  }

  private void calls() throws RunnerException, IOException, InterruptedException {
    Scores scores = new Scores("Calls\\..*", rounds(3), 3);
    Series proxy = scores.of("proxy");
    Rows.time("Typed call", scores.of("typed"), "JDK proxy", proxy, 1.25);
    Rows.time("The same", scores.of("typed"), "a bare stub", scores.of("stub"), NO_TARGET);
    Rows.time("Call through a handle", scores.of("handle"), "JDK proxy", proxy, 1.5);
    Rows.time("Call by name", scores.of("byName"), "JDK proxy", proxy, 2.0);
    List<Series> loops = Starts.loops(rounds(5));
    Rows.time("The handle in a plugin's plain loop", loops.get(0), "JDK proxy", loops.get(1), 1.5);
    Series both = scores.of("handleOnTwoThreads").dividedBy(2);
    Rows.rate("Calls from 2 threads", both, "ours from 1", scores.of("handle"), 1.6);
  }

  private void events() throws RunnerException {
    Scores scores = new Scores("Events\\.(?!crowd).*|EventPeers\\..*", rounds(3), 4);
    Series stepped = scores.of("stepped0");
    Rows.time("Event round trip, stepped", stepped, "Pekko, 1 thread", scores.of("pekko1"), 1.25);
    Rows.time("The same", stepped, "Pekko, 2 threads", scores.of("pekko2"), 1.0);
    Rows.time(
        "The same, blocking",
        scores.of("blocking"),
        "`LinkedBlockingQueue`",
        scores.of("blockingQueue"),
        1.25);
    Rows.rate(
        "Events, one sender and one receiver",
        scores.of("stream"),
        "`AsyncEventBus`",
        scores.of("eventBus"),
        2);
    Rows.time(
        "Round trip with 100,000 others waiting",
        scores.of("stepped100000"),
        "ours with none",
        stepped,
        1.5);
  }

  private void crowds() throws RunnerException, IOException, InterruptedException {
    List<Starts.Cost> cold = Starts.crowds(rounds(3));
    String fewer = "ours with 10,000";
    Rows.time(
        "A run with 100,000 live processes", cold.get(1).nanos(), fewer, cold.get(0).nanos(), 15);
    Scores warm = new Scores("Events\\.crowd", rounds(3), 4);
    Rows.time("The same in a warm JVM", warm.of("crowd100000"), fewer, warm.of("crowd10000"), 15);
    Rows.time(
        "A run with 1,000,000, in a heap of 1 GiB",
        cold.get(2).nanos(),
        "ours with 100,000",
        cold.get(1).nanos(),
        NO_TARGET);
  }

  private void ssm() throws RunnerException {
    Scores scores = new Scores("Updates\\..*", rounds(3), 4);
    String queue = "`PriorityQueue`";
    Series large = scores.of("priorityQueue30000");
    Rows.time(
        "SSM hold, 1,000 routines",
        scores.of("hold1000"),
        queue,
        scores.of("priorityQueue1000"),
        0.9);
    Rows.time("SSM hold, 30,000 routines", scores.of("hold30000"), queue, large, 0.7);
    Rows.time("SSM, move one of 30,000 updates", scores.of("move"), queue, large, 1.0);
  }

  private void start() throws IOException, InterruptedException {
    for (int plugins : List.of(1, 100, 1000)) {
      List<Starts.Cost> costs = Starts.embedded(plugins, rounds(plugins == 1000 ? 3 : 11));
      Series ours = costs.get(0).nanos();
      Rows.time(
          String.format(Locale.ROOT, "Start with %,d plugin%s", plugins, plugins == 1 ? "" : "s"),
          ours,
          "PF4J",
          costs.get(1).nanos(),
          plugins == 1000 ? 0.9 : 1.0);
      Rows.time("The same", ours, "Felix", costs.get(2).nanos(), NO_TARGET);
      Rows.time("The same", ours, "bare `ServiceLoader`", costs.get(3).nanos(), NO_TARGET);
      if (plugins == 1) {
        List<Starts.Loaded> loaded = Starts.loaded();
        Rows.count(
            "Classes that it loads", loaded.get(0).classes(), "PF4J", loaded.get(1).classes());
        Rows.count("Lambdas among them", loaded.get(0).lambdas(), "PF4J", loaded.get(1).lambdas());
      } else if (plugins == 1000) {
        Rows.memory("Its peak memory", costs.get(0).peak(), "PF4J", costs.get(1).peak(), 1.25);
      }
    }
    List<Starts.Cost> costs = Starts.command(rounds(11));
    Rows.time(
        "`mortise call` on the checkout",
        costs.get(0).nanos(),
        "a JVM that prints a line",
        costs.get(1).nanos(),
        4);
  }

  private void upgrade() throws IOException, InterruptedException {
    Upgrades.Times times = Upgrades.measure(once ? 0 : 300, rounds(201));
    Rows.time(
        "The longest that a call waits in an upgrade",
        times.longestCall(),
        "the whole rescan",
        times.rescan(),
        0.1);
  }

  private void isolation() throws RunnerException, IOException, InterruptedException {
    // Two JVMs have to warm up, on the same cores.
    Scores scores = new Scores("IsolatedCalls\\..*", rounds(3), 9);
    Series call = scores.of("isolated");
    Rows.time("Call of an isolated plugin", call, "a bare round trip", scores.of("bare"), 2);
    Rows.time("The same", call, "Java RMI", scores.of("rmi"), 1.0);
    List<Launches.Costs> costs = Launches.measure(rounds(11));
    Launches.Costs child = costs.get(0);
    Launches.Costs bare = costs.get(2);
    String baseline = "a JVM that prints a line";
    Rows.time("From a child's launch to its first call", child.nanos(), baseline, bare.nanos(), 4);
    Rows.time(
        "The same, with lambdas and a typed interface",
        costs.get(1).nanos(),
        baseline,
        bare.nanos(),
        4);
    Rows.memory(
        "Resident memory of an idle child", child.resident(), baseline, bare.resident(), NO_TARGET);
  }

  private void lateness() throws IOException, InterruptedException {
    int ticks = once ? 10 : 1000;
    // Each side's origin is read just before it starts, so a cold start would count against every
    // tick.
    for (int i = 0; i < (once ? 0 : 300); i++) {
      Lateness.ofRealtime(2);
      Lateness.ofExecutor(2);
    }
    List<long[]> ours = new ArrayList<>();
    List<long[]> theirs = new ArrayList<>();
    for (int round = 0; round < rounds(3); round++) {
      ours.add(Lateness.ofRealtime(ticks));
      theirs.add(Lateness.ofExecutor(ticks));
    }
    for (int percent : List.of(50, 99)) {
      Rows.time(
          "Lateness of `ssm.realtime`, " + (percent == 50 ? "median" : "99th percentile"),
          percentile(ours, percent),
          "`ScheduledThreadPoolExecutor`",
          percentile(theirs, percent),
          NO_TARGET);
    }
  }

  private static Series percentile(List<long[]> sortedRounds, int percent) {
    Series series = new Series();
    sortedRounds.forEach(sorted -> series.add((double) sorted[sorted.length * percent / 100]));
    return series;
  }
}
