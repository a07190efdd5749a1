package dev.mortise.bench;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Runs the benchmarks, and prints each beside its baseline. */
public final class Table {
  private final boolean once;

  /** Nanoseconds for an operation, by method and parameter. */
  private final Map<String, Double> scores = new HashMap<>();

  private Table(boolean once) {
    this.once = once;
  }

  public static void main(String[] arguments) throws Exception {
    List<String> groups = new ArrayList<>(List.of(arguments));
    Table table = new Table(groups.remove("--once"));
    Files.createDirectories(Jars.WORK);
    System.out.println(
        "Java "
            + Runtime.version()
            + ", "
            + Runtime.getRuntime().availableProcessors()
            + " cores\n");
    System.out.println(
        "| Work | Baseline | Ours | Baseline | Ratio | Target | Met |\n"
            + "|---|---|---|---|---|---|---|");
    for (String group :
        groups.isEmpty()
            ? List.of("calls", "events", "ssm", "start", "isolation", "lateness")
            : groups) {
      switch (group) {
        case "calls" -> table.calls();
        case "events" -> table.events();
        case "ssm" -> table.ssm();
        case "start" -> table.start();
        case "isolation" -> table.isolation();
        case "lateness" -> table.lateness();
        default -> throw new IllegalArgumentException("there is no group " + group);
      }
    }
  }

  private void calls() throws RunnerException {
    measure("Calls");
    compare("Checked call through a handle", "handle", "JDK proxy", "proxy", 1.5);
    compare("The same by name", "byName", "JDK proxy", "proxy", 2.5);
    compare("The same through a typed interface", "typed", "JDK proxy", "proxy", 2.5);
    scores.put("both", score("handleOnTwoThreads") / 2);
    compareThroughput("Calls from 2 threads", "both", "ours from 1", "handle", 1.6);
  }

  private void events() throws RunnerException, IOException, InterruptedException {
    measure("Events|EventPeers");
    compare("Event round trip, stepped", "stepped0", "Pekko, 2 threads", "pekko2", 1.0);
    compare("The same", "stepped0", "Pekko, 1 thread", "pekko1", Double.NaN);
    compare("The same, blocking", "blocking", "`LinkedBlockingQueue`", "blockingQueue", 1.25);
    compareThroughput(
        "Events, one sender and one receiver", "stream", "`AsyncEventBus`", "eventBus", 2);
    compare(
        "Round trip with 100,000 others waiting",
        "stepped100000",
        "ours with none",
        "stepped0",
        1.5);
    List<Starts.Cost> crowds = Starts.crowds(once ? 1 : 3);
    timeRow(
        "A run with 100,000 live stepped processes",
        crowds.get(0).nanos(),
        "ours with 10,000",
        crowds.get(1).nanos(),
        15);
    compare("The same in a warm JVM", "crowd100000", "ours with 10,000", "crowd10000", 15);
  }

  private void ssm() throws RunnerException {
    measure("Updates");
    compare("SSM hold, 1,000 routines", "hold1000", "`PriorityQueue`", "priorityQueue1000", 1.1);
    compare("SSM hold, 30,000 routines", "hold30000", "`PriorityQueue`", "priorityQueue30000", 1.0);
    compare(
        "SSM, move one of 30,000 updates", "move", "`PriorityQueue`", "priorityQueue30000", 1.0);
  }

  private void start() throws IOException, InterruptedException {
    for (int plugins : List.of(1, 100, 1000)) {
      List<Starts.Cost> costs = Starts.embedded(plugins, once ? 1 : plugins == 1000 ? 5 : 15);
      timeRow(
          String.format(
              Locale.ROOT, "Embedded start, %,d %s", plugins, plugins == 1 ? "plugin" : "plugins"),
          costs.get(0).nanos(),
          "PF4J",
          costs.get(1).nanos(),
          plugins == 1000 ? 0.8 : 1.0);
      timeRow("The same", costs.get(0).nanos(), "Felix", costs.get(2).nanos(), Double.NaN);
      timeRow(
          "The same",
          costs.get(0).nanos(),
          "bare `ServiceLoader`",
          costs.get(3).nanos(),
          Double.NaN);
      if (plugins == 1000) {
        double ours = costs.get(0).peakMebibytes();
        double theirs = costs.get(1).peakMebibytes();
        row(
            "Peak memory, 1,000 plugins",
            "PF4J",
            Math.round(ours) + " MiB",
            Math.round(theirs) + " MiB",
            ours / theirs,
            "≤",
            1.25);
      }
    }
    List<Starts.Cost> costs = Starts.command(once ? 1 : 15);
    timeRow(
        "`mortise call` on the checkout",
        costs.get(0).nanos(),
        "a JVM that prints a line",
        costs.get(1).nanos(),
        4);
  }

  private void isolation() throws RunnerException, IOException, InterruptedException {
    // Two JVMs have to warm up, on the same cores.
    measure("IsolatedCalls", 7);
    compare("Call of an isolated plugin", "isolated", "a bare round trip of 32 bytes", "bare", 2);
    compare("The same", "isolated", "Java RMI", "rmi", 1.0);
    List<Launches.Cost> costs = Launches.measure(once ? 1 : 15);
    Launches.Cost child = costs.get(0);
    Launches.Cost bare = costs.get(2);
    String baseline = "a JVM that prints a line";
    timeRow("From a child's launch to its first call", child.nanos(), baseline, bare.nanos(), 4);
    timeRow(
        "The same, with lambdas and a typed interface",
        costs.get(1).nanos(),
        baseline,
        bare.nanos(),
        4);
    row(
        "Resident memory of an idle child",
        baseline,
        Math.round(child.residentMebibytes()) + " MiB",
        Math.round(bare.residentMebibytes()) + " MiB",
        child.residentMebibytes() / bare.residentMebibytes(),
        "≤",
        Double.NaN);
  }

  private void lateness() throws IOException, InterruptedException {
    int ticks = once ? 10 : 3000;
    // Each side's origin is read just before it starts, so a cold start would count against every
    // tick.
    for (int i = 0; i < (once ? 0 : 300); i++) {
      Lateness.ofRealtime(2);
      Lateness.ofExecutor(2);
    }
    long[] ours = Lateness.ofRealtime(ticks);
    long[] theirs = Lateness.ofExecutor(ticks);
    for (int percent : List.of(50, 99)) {
      int index = ticks * percent / 100;
      timeRow(
          "Lateness of `ssm.realtime`, " + (percent == 50 ? "median" : "99th percentile"),
          (double) ours[index],
          "`ScheduledThreadPoolExecutor`",
          (double) theirs[index],
          Double.NaN);
    }
  }

  private void measure(String classes) throws RunnerException {
    measure(classes, 3);
  }

  private void measure(String classes, int warmUps) throws RunnerException {
    Options options =
        new OptionsBuilder()
            .include("bench\\.(" + classes + ")\\.")
            .mode(once ? Mode.SingleShotTime : Mode.AverageTime)
            .timeUnit(TimeUnit.NANOSECONDS)
            .forks(once ? 1 : 2)
            .warmupIterations(once ? 0 : warmUps)
            .warmupTime(TimeValue.milliseconds(700))
            .measurementIterations(once ? 1 : 4)
            .measurementTime(TimeValue.milliseconds(700))
            .jvmArgs("-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch")
            .shouldFailOnError(true)
            .output(Jars.WORK.resolve("jmh-" + classes.replace('|', '-') + ".txt").toString())
            .build();
    new Runner(options)
        .run()
        .forEach(
            result -> {
              BenchmarkParams run = result.getParams();
              String method = run.getBenchmark().substring(run.getBenchmark().lastIndexOf('.') + 1);
              scores.put(
                  method + run.getParamsKeys().stream().map(run::getParam).collect(joining()),
                  result.getPrimaryResult().getScore());
            });
  }

  private double score(String key) {
    return requireNonNull(scores.get(key), key);
  }

  private void compare(String work, String ours, String baseline, String theirs, double target) {
    timeRow(work, score(ours), baseline, score(theirs), target);
  }

  private void compareThroughput(
      String work, String ours, String baseline, String theirs, double target) {
    row(
        work,
        baseline,
        rate(score(ours)),
        rate(score(theirs)),
        score(theirs) / score(ours),
        "≥",
        target);
  }

  private static void timeRow(
      String work, double ours, String baseline, double theirs, double target) {
    row(work, baseline, time(ours), time(theirs), ours / theirs, "≤", target);
  }

  private static void row(
      String work,
      String baseline,
      String ours,
      String theirs,
      double ratio,
      String relation,
      double target) {
    boolean met = relation.equals("≤") ? ratio <= target : ratio >= target;
    String verdict =
        Double.isNaN(target) ? " | " : relation + " " + target + " | " + (met ? "yes" : "no");
    System.out.println(
        String.format(
            Locale.ROOT,
            "| %s | %s | %s | %s | %.2f | %s |",
            work,
            baseline,
            ours,
            theirs,
            ratio,
            verdict));
  }

  private static String rate(double nanos) {
    return String.format(Locale.ROOT, "%.1f M/s", 1000 / nanos);
  }

  private static String time(double nanos) {
    double scaled = nanos < 1e3 ? nanos : nanos < 1e6 ? nanos / 1e3 : nanos / 1e6;
    return String.format(
        Locale.ROOT,
        scaled < 100 ? "%.1f %s" : "%,.0f %s",
        scaled,
        nanos < 1e3 ? "ns" : nanos < 1e6 ? "µs" : "ms");
  }
}
