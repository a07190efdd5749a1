package dev.mortise.host.isolation.soak;

import com.google.common.base.Throwables;
import com.google.common.collect.Sets;
import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.Host;
import dev.mortise.host.settings.Isolation;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/**
 * Kills children at random while they serve, start and are upgraded. It exits with 1 after a wrong
 * answer, an unclear failure, work that ran twice, a hang, or anything that is left behind.
 */
public final class KillSoak {
  private static final int MAX_MILLIS_BETWEEN_KILLS = 300;
  private static final int MAX_MILLIS_BETWEEN_UPGRADES = 5000;

  /** How long a step, or the whole end, may take. */
  private static final Duration HANG = Duration.ofSeconds(60);

  /** How long the host's threads may take to end after its close. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** More than two children and their idle connections need, and fewer than the usual kills. */
  private static final int MAX_HELD_AT_REST = 150;

  private final Findings findings;
  private final SplittableRandom random;
  private final Path folder = Files.createTempDirectory("soak");
  private final Path plugins = folder.resolve("plugins");
  private final Path data = folder.resolve("data");
  private volatile boolean isKilling = true;
  private volatile long lastProgress = System.nanoTime();

  private KillSoak(long seed, Findings findings) throws IOException {
    this.findings = findings;
    random = new SplittableRandom(seed);
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    if (arguments.length != 2) {
      System.err.println("usage: KillSoak KILLS SEED");
      System.exit(2);
    }
    int kills = Integer.parseInt(arguments[0]);
    long seed = Long.parseLong(arguments[1]);
    long start = System.nanoTime();
    // The JDK opens some descriptors at first use, and keeps them.
    Findings findings = new Findings();
    new KillSoak(seed, findings).supervise(1);
    if (!findings.hasFaults()) {
      findings = new Findings();
      Set<String> before = Leftovers.list();
      new KillSoak(seed, findings).supervise(kills);
      checkLeftovers(before, findings);
    }
    findings.print();
    System.out.printf(
        "seed %d in %d s: %s%n",
        seed,
        Duration.ofNanos(System.nanoTime() - start).toSeconds(),
        findings.hasFaults() ? "FAILED" : "no fault");
    System.exit(findings.hasFaults() ? 1 : 0);
  }

  /** Anything that hangs keeps the kills or the end from going on. */
  private void supervise(int kills) throws IOException, InterruptedException {
    FutureTask<Boolean> task = new FutureTask<>(() -> run(kills));
    Thread director = new Thread(task, "director");
    director.start();
    while (director.isAlive() && System.nanoTime() - lastProgress < HANG.toNanos()) {
      director.join(100);
    }
    try {
      task.get(0, TimeUnit.SECONDS);
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (ExecutionException e) {
      findings.fault("an exception", Throwables.getStackTraceAsString(e.getCause()));
    } catch (TimeoutException e) {
      findings.fault("a hang", describeThreads());
    }
  }

  private boolean run(int kills) throws IOException, InterruptedException, ExecutionException {
    SoakPlugins.NAMES.forEach(name -> SoakPlugins.install(plugins, name, 0));
    Set<String> before = Leftovers.list();
    try (Host host =
        Host.builder()
            .isolatedFolder(
                plugins, Isolation.defaults().withJvmOptions(List.of("-XX:TieredStopAtLevel=1")))
            .dataRoot(data)
            .onWarning((message, cause) -> findings.count("warnings"))
            .start()) {
      SoakLoad load = new SoakLoad(host, findings);
      load.start();
      SplittableRandom forUpgrades = random.split();
      FutureTask<Boolean> operator = new FutureTask<>(() -> operate(host, forUpgrades));
      new Thread(operator, "operator").start();
      kill(kills, load);
      operator.get();
      while (enableFailed(host)) {
        Thread.sleep(100);
      }
      load.end();
      Set<String> held = Sets.difference(Leftovers.list(), before);
      if (held.size() > MAX_HELD_AT_REST
          || ProcessHandle.current().children().count() != SoakPlugins.NAMES.size()) {
        findings.fault("too much in a host at rest", held);
      }
      load.checkRuns(data, kills);
    }
    return true;
  }

  /** Most kills wait for service, or on a slow machine they would hit only children that start. */
  private void kill(int kills, SoakLoad load) throws InterruptedException {
    while (findings.countOf("kills") < kills) {
      if (random.nextInt(3) > 0) {
        load.awaitAnswers();
      }
      Thread.sleep(random.nextInt(MAX_MILLIS_BETWEEN_KILLS));
      List<ProcessHandle> children =
          ProcessHandle.current().children().sorted(Comparator.naturalOrder()).toList();
      if (!children.isEmpty() && children.get(random.nextInt(children.size())).destroyForcibly()) {
        findings.count("kills");
        lastProgress = System.nanoTime();
      }
    }
    isKilling = false;
  }

  /** Upgrades now and then, and enables a plugin that the kills have made fail. */
  private boolean operate(Host host, SplittableRandom choices) throws InterruptedException {
    for (int edition = 1; isKilling; ) {
      Thread.sleep(100);
      enableFailed(host);
      if (choices.nextInt(MAX_MILLIS_BETWEEN_UPGRADES / 2) < 100) {
        String name = SoakPlugins.NAMES.get(choices.nextInt(SoakPlugins.NAMES.size()));
        String version = "1.0." + edition;
        SoakPlugins.install(plugins, name, edition++);
        host.rescan();
        boolean isDone =
            host.plugins().stream()
                .filter(
                    plugin -> plugin.name().equals(name) && plugin.state() == PluginState.ACTIVE)
                .anyMatch(plugin -> plugin.version().orElseThrow().equals(version));
        findings.count(isDone ? "upgrade done" : "upgrade failed");
      }
    }
    return true;
  }

  /** Returns whether a plugin had no active version. */
  private boolean enableFailed(Host host) {
    boolean isAnyDown = false;
    for (String name : SoakPlugins.NAMES) {
      List<PluginState> states =
          host.plugins().stream()
              .filter(plugin -> plugin.name().equals(name))
              .map(PluginStatus::state)
              .toList();
      if (!states.contains(PluginState.ACTIVE)) {
        isAnyDown = true;
        try {
          host.enable(name);
          findings.count("enable done");
        } catch (PluginException e) {
          findings.count("enable failed");
        }
      }
    }
    return isAnyDown;
  }

  private static void checkLeftovers(Set<String> before, Findings findings)
      throws InterruptedException {
    long start = System.nanoTime();
    while (!before.containsAll(Leftovers.list())) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        findings.fault("left after the close", Sets.difference(Leftovers.list(), before));
        return;
      }
      Thread.sleep(50);
    }
  }

  private static String describeThreads() {
    StringBuilder text = new StringBuilder();
    Thread.getAllStackTraces()
        .forEach(
            (thread, frames) -> {
              text.append("\n\"" + thread.getName() + "\" " + thread.getState());
              Stream.of(frames).forEach(frame -> text.append("\n    at " + frame));
            });
    return text.toString();
  }
}
