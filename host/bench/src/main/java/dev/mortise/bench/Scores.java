package dev.mortise.bench;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** The nanoseconds of some JMH benchmarks. In each round, each of them gets a new JVM. */
final class Scores {
  private static final TimeValue ITERATION = TimeValue.milliseconds(500);

  private final Map<String, Series> scores = new HashMap<>();

  /**
   * Runs the benchmarks.
   *
   * @param benchmarks a pattern for {@code Class.method}
   * @param rounds 1 runs each a single time, with no warm-up
   */
  Scores(String benchmarks, int rounds, int warmUps) throws RunnerException {
    boolean once = rounds == 1;
    Options options =
        new OptionsBuilder()
            .include("bench\\.(" + benchmarks + ")$")
            .mode(once ? Mode.SingleShotTime : Mode.AverageTime)
            .timeUnit(TimeUnit.NANOSECONDS)
            .forks(1)
            .warmupIterations(once ? 0 : warmUps)
            .warmupTime(ITERATION)
            .measurementIterations(once ? 1 : 3)
            .measurementTime(ITERATION)
            .jvmArgs("-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch")
            .shouldFailOnError(true)
            .output(Jars.WORK.resolve("jmh.txt").toString())
            .build();
    for (int round = 0; round < rounds; round++) {
      new Runner(options).run().forEach(this::add);
    }
  }

  private void add(RunResult result) {
    BenchmarkParams run = result.getParams();
    String method = run.getBenchmark().substring(run.getBenchmark().lastIndexOf('.') + 1);
    String key = method + run.getParamsKeys().stream().map(run::getParam).collect(joining());
    scores.computeIfAbsent(key, unused -> new Series()).add(result.getPrimaryResult().getScore());
  }

  /** Returns the scores of a method's name, followed by its parameter if it has one. */
  Series of(String key) {
    return requireNonNull(scores.get(key), key);
  }
}
