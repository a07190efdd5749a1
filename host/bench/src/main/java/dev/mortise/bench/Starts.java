package dev.mortise.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Splitter;
import dev.mortise.api.Plugin;
import dev.mortise.bench.plugins.Arithmetic;
import dev.mortise.bench.plugins.Loops;
import dev.mortise.bench.plugins.Messages;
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

/**
 * Times whole processes with default flags. Rivals take turns, and the first two rounds are not
 * counted.
 */
final class Starts {
  /** The times of a program's runs, and their peak memory in MiB. */
  record Cost(Series nanos, Series peak) {}

  /** How many classes a program loads that are not in the JDK's class archive. */
  record Loaded(Series classes, Series lambdas) {}

  private record Program(List<String> command, String expectedStart) {}

  private static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private static final String MORTISE =
      "mortise-|guava|failureaccess|jackson|maven-resolver|asm|jspecify";
  private static final String PF4J = "pf4j|slf4j|java-semver";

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
            new Program(java(Programs.WithPf4j.class, PF4J, work.resolve("pf4j")), expected),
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

  /** Returns what Mortise and PF4J load for one plugin. Call {@link #embedded} first. */
  static List<Loaded> loaded() throws IOException, InterruptedException {
    Path work = Jars.WORK.resolve("start1");
    return List.of(
        loaded(java(Programs.WithMortise.class, MORTISE, work.resolve("mortise"))),
        loaded(java(Programs.WithPf4j.class, PF4J, work.resolve("pf4j"))));
  }

  private static Loaded loaded(List<String> java) throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(java);
    command.add(1, "-Xlog:class+load");
    List<String> classes =
        outputOf(new Program(command, ""))
            .lines()
            .filter(line -> line.contains(" source: ") && !line.contains("shared objects file"))
            .toList();
    return new Loaded(
        new Series().add(classes.size()),
        new Series().add((double) classes.stream().filter(it -> it.contains("$$Lambda")).count()));
  }

  /**
   * Returns the costs of runs with 10,000 and 100,000 live processes in a heap of 256 MiB, and with
   * 1,000,000 in 1 GiB.
   */
  static List<Cost> crowds(int rounds) throws IOException, InterruptedException {
    List<Program> programs = new ArrayList<>();
    for (int size : List.of(10_000, 100_000, 1_000_000)) {
      List<String> command =
          new ArrayList<>(java(Programs.WithCrowd.class, MORTISE, Jars.folderWith(Messages.class)));
      command.add(1, size > 100_000 ? "-Xmx1g" : "-Xmx256m");
      command.add(Integer.toString(size));
      programs.add(new Program(command, size + "\n"));
    }
    return race(rounds, programs);
  }

  /** Returns the nanoseconds of a call in a plugin's plain loop: through a handle, and a proxy. */
  static List<Series> loops(int rounds) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(java(Programs.WithLoop.class, MORTISE, Jars.folderWith(Loops.class)));
    command.add(Jars.folderWith(Arithmetic.class).toString());
    List<String> functions = List.of("loops.handle", "loops.proxy");
    List<Series> nanos = List.of(new Series(), new Series());
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < functions.size(); i++) {
        command.add(functions.get(i));
        nanos.get(i).add(Double.parseDouble(outputOf(new Program(command, ""))));
        command.remove(command.size() - 1);
      }
    }
    return nanos;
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
    List<Cost> costs = programs.stream().map(it -> new Cost(new Series(), new Series())).toList();
    for (int round = rounds == 1 ? 0 : -2; round < rounds; round++) {
      for (int i = 0; i < programs.size(); i++) {
        long start = System.nanoTime();
        String output = outputOf(programs.get(i));
        long nanos = System.nanoTime() - start;
        if (round >= 0) {
          Matcher peak = Pattern.compile("VmHWM:\\s*(\\d+)").matcher(output);
          costs.get(i).nanos().add((double) nanos);
          costs
              .get(i)
              .peak()
              .add(peak.find() ? Long.parseLong(peak.group(1)) / 1024.0 : Double.NaN);
        }
      }
    }
    return costs;
  }

  private static String outputOf(Program program) throws IOException, InterruptedException {
    Path errors = Jars.WORK.resolve("errors.txt");
    ProcessBuilder builder = new ProcessBuilder(program.command()).redirectError(errors.toFile());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0 || !output.startsWith(program.expectedStart())) {
      throw new IOException(program.command() + " printed " + output + Files.readString(errors));
    }
    return output;
  }
}
