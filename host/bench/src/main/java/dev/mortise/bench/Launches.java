package dev.mortise.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.MoreCollectors;
import dev.mortise.api.value.Value;
import dev.mortise.bench.plugins.Arithmetic;
import dev.mortise.bench.start.Mortise0000;
import dev.mortise.bench.start.Programs;
import dev.mortise.host.Host;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Times a new JVM up to its first answer, from this JVM, and then reads its resident memory.
 * Neither side's end is counted. Rivals take turns, and the first three rounds are not counted.
 */
final class Launches {
  /** A time to the first answer, and the memory after it. */
  private record Cost(double nanos, double residentMebibytes) {}

  /** The same for each round, with the memory in MiB. */
  record Costs(Series nanos, Series resident) {}

  private Launches() {}

  /**
   * Returns the costs of a plugin with one function, of one with lambdas and a typed interface, and
   * of a JVM that prints a line.
   */
  static List<Costs> measure(int rounds) throws IOException, InterruptedException {
    Path plain = Jars.isolatedFolderWith(Mortise0000.class);
    Path typed = Jars.isolatedFolderWith(Arithmetic.class);
    List<Costs> samples =
        Stream.generate(() -> new Costs(new Series(), new Series())).limit(3).toList();
    for (int round = rounds == 1 ? 0 : -3; round < rounds; round++) {
      List<Cost> costs =
          List.of(
              child(plain, "p0000.greet", Value.of("Ada")),
              child(typed, "math.add", Value.of(1), Value.of(2)),
              oneLine());
      for (int i = 0; round >= 0 && i < costs.size(); i++) {
        samples.get(i).nanos().add(costs.get(i).nanos());
        samples.get(i).resident().add(costs.get(i).residentMebibytes());
      }
    }
    return samples;
  }

  /** The time includes all of a new host's work, as it reads the folder and copies the JAR. */
  private static Cost child(Path folder, String function, Value... arguments) throws IOException {
    long start = System.nanoTime();
    try (Host host = Host.builder().isolatedFolder(folder).start()) {
      host.call(function, arguments);
      long nanos = System.nanoTime() - start;
      return cost(nanos, ProcessHandle.current().children().collect(MoreCollectors.onlyElement()));
    }
  }

  private static Cost oneLine() throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(
            new ArrayList<>(Starts.java(Programs.OneLineThenIdle.class, "none", Jars.WORK)));
    // A child has these too, and they make a JVM's start quicker and its memory smaller.
    builder.command().addAll(1, List.of("-XX:+UseSerialGC", "-XX:+PerfDisableSharedMem"));
    long start = System.nanoTime();
    Process process = builder.start();
    try (BufferedReader out = process.inputReader(UTF_8)) {
      if (out.readLine() == null) {
        throw new IOException(builder.command() + " printed nothing");
      }
      return cost(System.nanoTime() - start, process.toHandle());
    } finally {
      process.getOutputStream().close();
      process.waitFor();
    }
  }

  private static Cost cost(long nanos, ProcessHandle process) throws IOException {
    Path status = Path.of("/proc", Long.toString(process.pid()), "status");
    Matcher resident = Pattern.compile("VmRSS:\\s*(\\d+)").matcher(Files.readString(status));
    if (!resident.find()) {
      throw new IOException(status + " does not give the resident memory");
    }
    return new Cost((double) nanos, Long.parseLong(resident.group(1)) / 1024.0);
  }
}
