package dev.mortise.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.mortise.fixtures.Child;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Starts the command with an archive of classes, as its launcher does. The tests start it hundreds
 * of times, and most of each start would go to loading classes.
 */
final class CommandJvm {
  /** An archive holds only classes of JARs, which must come first on the class path. */
  private static final List<String> CLASS_PATH =
      Splitter.on(File.pathSeparator)
          .omitEmptyStrings()
          .splitToStream(System.getProperty("java.class.path"))
          .sorted(Comparator.comparing(entry -> !entry.endsWith(".jar")))
          .toList();

  private static final Path ARCHIVE = makeArchive();

  private CommandJvm() {}

  static Child start(Path directory, List<String> options, String... arguments) {
    return new Child(directory, commandLine(options, arguments));
  }

  static List<String> commandLine(List<String> options, String... arguments) {
    List<String> all =
        new ArrayList<>(List.of("-XX:SharedArchiveFile=" + ARCHIVE, "-Xlog:cds*=off"));
    all.addAll(options);
    return javaLine(all, CLASS_PATH.stream(), Main.class.getName(), List.of(arguments));
  }

  private static Path makeArchive() {
    try {
      Path folder = Files.createTempDirectory(Commands.ROOT.resolve("host/cli/target"), "archive");
      Path archive = folder.resolve("classes.jsa");
      List<String> call =
          List.of(
              "call", "--plugins", Commands.sample("checkout"), "checkout.price", Commands.ORDER);
      java(
              folder,
              List.of("-XX:DumpLoadedClassList=list"),
              CLASS_PATH.stream(),
              Main.class.getName(),
              call)
          .finish();
      // Later JDKs list the classes of plugins too, and refuse the list once their JARs are gone.
      Path list = folder.resolve("list");
      Files.write(
          list,
          Files.readAllLines(list).stream().filter(line -> !line.contains(" source: ")).toList());
      List<String> dump =
          List.of(
              "-Xshare:dump", "-XX:SharedClassListFile=list", "-XX:SharedArchiveFile=" + archive);
      Child.Result dumped =
          java(
                  folder,
                  dump,
                  CLASS_PATH.stream().filter(entry -> entry.endsWith(".jar")),
                  "-version",
                  List.of())
              .finish();
      assertThat(dumped.exitCode()).as("%s", dumped).isZero();
      archive.toFile().deleteOnExit();
      return archive;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Child java(
      Path directory,
      List<String> options,
      Stream<String> classPath,
      String main,
      List<String> arguments) {
    return new Child(directory, javaLine(options, classPath, main, arguments));
  }

  private static List<String> javaLine(
      List<String> options, Stream<String> classPath, String main, List<String> arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC"));
    command.addAll(options);
    command.addAll(List.of("-cp", classPath.collect(joining(File.pathSeparator)), main));
    command.addAll(arguments);
    return command;
  }
}
