package dev.mortise.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Splitter;
import com.google.common.math.Quantiles;
import dev.mortise.api.Plugin;
import dev.mortise.bench.spi.Greeting;
import dev.mortise.bench.start.Bundle0000;
import dev.mortise.bench.start.Mortise0000;
import dev.mortise.bench.start.Plain0000;
import dev.mortise.bench.start.Programs;
import dev.mortise.host.Host;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Times whole processes with default flags. Rivals take turns, and the first two rounds are not
 * counted.
 */
final class Starts {
  /** The medians of a program's runs. */
  record Cost(double nanos, double peakMebibytes) {}

  private record Program(List<String> command, String expectedStart) {}

  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private static final String MORTISE =
      "mortise-|guava|failureaccess|jackson|maven-resolver|jspecify";

  private Starts() {}

  /** Returns the costs of Mortise, PF4J, Felix and the bare service loader. */
  static List<Cost> embedded(int plugins, int rounds) throws IOException, InterruptedException {
    Path work = Jars.WORK.resolve("start" + plugins);
    for (int i = 1; i <= plugins; i++) {
      String number = String.format(Locale.ROOT, "%04d", i);
      String jar = "p" + number + ".jar";
      Jars.write(
          work.resolve("mortise").resolve(jar),
          Mortise0000.class,
          number,
          Map.of(),
          "META-INF/services/" + Plugin.class.getName());
      Jars.write(
          work.resolve("pf4j").resolve(jar),
          Plain0000.class,
          number,
          Map.of("Plugin-Id", "p0000", "Plugin-Version", "1.0.0"),
          "META-INF/extensions.idx");
      Jars.write(
          work.resolve("felix").resolve(jar),
          Bundle0000.class,
          number,
          Map.of(
              "Bundle-ManifestVersion",
              "2",
              "Bundle-SymbolicName",
              "p0000",
              "Bundle-Activator",
              Bundle0000.class.getName(),
              "Import-Package",
              "org.osgi.framework," + Greeting.class.getPackageName()),
          "index");
      Jars.write(
          work.resolve("bare").resolve(jar),
          Plain0000.class,
          number,
          Map.of(),
          "META-INF/services/" + Greeting.class.getName());
    }
    String expected = plugins + "\n";
    return race(
        rounds,
        List.of(
            new Program(
                java(Programs.WithMortise.class, MORTISE, work.resolve("mortise")), expected),
            new Program(
                java(Programs.WithPf4j.class, "pf4j|slf4j|java-semver", work.resolve("pf4j")),
                expected),
            new Program(
                java(Programs.WithFelix.class, "org.apache.felix", work.resolve("felix")),
                expected),
            new Program(
                java(Programs.WithServiceLoader.class, "none", work.resolve("bare")), expected)));
  }

  /**
   * Returns the costs of the distribution's command on the checkout sample, and of a JVM that
   * prints a line.
   */
  static List<Cost> command(int rounds) throws IOException, InterruptedException {
    String name = "mortise-" + Host.version();
    List<String> call =
        List.of(
            Path.of("host/cli/target", name, name, "bin/mortise").toString(),
            "call",
            "--plugins",
            "samples/target/checkout",
            "checkout.price",
            "{\"country\":\"DE\",\"items\":[{\"price\":\"12.50\",\"quantity\":4}]}");
    return race(
        rounds,
        List.of(
            new Program(call, "{\"subtotal\""),
            new Program(java(Programs.OneLine.class, "none", Jars.WORK), "one line")));
  }

  /**
   * Returns the costs of a run with 100,000 live processes, and of one with 10,000, each in a heap
   * of 256 MiB.
   */
  static List<Cost> crowds(int rounds) throws IOException, InterruptedException {
    List<Program> programs = new ArrayList<>();
    for (String size : List.of("100000", "10000")) {
      List<String> command =
          new ArrayList<>(
              java(
                  Programs.WithCrowd.class,
                  MORTISE,
                  Jars.folderWith(dev.mortise.bench.plugins.Messages.class)));
      command.add(1, "-Xmx256m");
      command.add(size);
      programs.add(new Program(command, size + "\n"));
    }
    return race(rounds, programs);
  }

  /** Gives each program only its own libraries. */
  static List<String> java(Class<?> main, String libraries, Path folder) {
    String path =
        Splitter.on(File.pathSeparator)
            .splitToStream(System.getProperty("java.class.path"))
            .filter(
                entry -> new File(entry).getName().matches("(mortise-bench|" + libraries + ").*"))
            .sorted()
            .collect(joining(File.pathSeparator));
    return List.of(JAVA, "-cp", path, main.getName(), folder.toString());
  }

  private static List<Cost> race(int rounds, List<Program> programs)
      throws IOException, InterruptedException {
    double[][] nanos = new double[programs.size()][rounds];
    double[][] peaks = new double[programs.size()][rounds];
    for (int round = rounds == 1 ? 0 : -2; round < rounds; round++) {
      for (int i = 0; i < programs.size(); i++) {
        Cost cost = run(programs.get(i));
        nanos[i][Math.max(0, round)] = cost.nanos();
        peaks[i][Math.max(0, round)] = cost.peakMebibytes();
      }
    }
    return IntStream.range(0, programs.size())
        .mapToObj(i -> new Cost(median(nanos[i]), median(peaks[i])))
        .toList();
  }

  private static Cost run(Program program) throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(program.command())
            .redirectError(Jars.WORK.resolve("errors.txt").toFile());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    long start = System.nanoTime();
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    int exitCode = process.waitFor();
    long nanos = System.nanoTime() - start;
    if (exitCode != 0 || !output.startsWith(program.expectedStart())) {
      throw new IOException(
          program.command()
              + " printed "
              + output
              + Files.readString(Jars.WORK.resolve("errors.txt")));
    }
    Matcher peak = Pattern.compile("VmHWM:\\s*(\\d+)").matcher(output);
    return new Cost(
        (double) nanos, peak.find() ? Long.parseLong(peak.group(1)) / 1024.0 : Double.NaN);
  }

  private static double median(double[] samples) {
    return Quantiles.median().compute(samples);
  }
}
