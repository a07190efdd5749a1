package dev.mortise.cli;

import dev.mortise.host.settings.ConfigurationException;
import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Asks a project's own build tool about it. Nothing is compiled. */
abstract class BuildTool {
  private static final boolean IS_WINDOWS = File.separatorChar == '\\';
  private static final int LINES_SHOWN = 20;

  final Path directory;
  final Scratch scratch;
  private final String program;
  private final String windowsEnding;
  private final List<String> markers;

  /**
   * Describes a tool.
   *
   * @param program its command, which with a {@code w} is its wrapper
   * @param markers the files that show a folder to be part of a build
   */
  BuildTool(
      Path directory, Scratch scratch, String program, String windowsEnding, List<String> markers) {
    this.directory = directory;
    this.scratch = scratch;
    this.program = program;
    this.windowsEnding = windowsEnding;
    this.markers = markers;
  }

  static BuildTool of(Path given, Scratch scratch) throws IOException {
    if (!Files.isDirectory(given)) {
      throw new ConfigurationException(given + " is not a folder; name the project's folder");
    }
    Path directory = given.toRealPath();
    for (BuildTool tool :
        List.of(new MavenTool(directory, scratch), new GradleTool(directory, scratch))) {
      if (tool.isPartOfBuild(directory)) {
        return tool;
      }
    }
    throw new ConfigurationException(
        given
            + " is no Maven or Gradle project: it has no pom.xml, build.gradle or"
            + " build.gradle.kts");
  }

  /**
   * Runs the tool, which takes seconds. A build that cannot be read is a ConfigurationException.
   */
  abstract Project describe() throws IOException, InterruptedException;

  /** Returns the argument that makes the tool compile classes and copy resources. */
  abstract String compileGoal();

  /** Returns the files of a folder, other than the markers, that affect the description. */
  abstract List<String> settingsFiles();

  final String compileCommand() {
    Path wrapper = wrapper();
    String command =
        wrapper == null
            ? program
            : (directory.equals(wrapper.getParent()) ? "." + File.separator : "")
                + directory.relativize(wrapper);
    return command + " " + compileGoal();
  }

  /** Returns the files whose change calls for a new description. They need not exist. */
  final List<Path> buildFiles() {
    return buildFolders().stream()
        .flatMap(
            folder ->
                Stream.concat(markers.stream(), settingsFiles().stream()).map(folder::resolve))
        .toList();
  }

  /** Returns the project's folder and those of the builds around it, the nearest first. */
  private List<Path> buildFolders() {
    List<Path> folders = new ArrayList<>(List.of(directory));
    for (Path above = directory.getParent(); above != null; above = above.getParent()) {
      if (isPartOfBuild(above)) {
        folders.add(above);
      }
    }
    return folders;
  }

  private boolean isPartOfBuild(Path folder) {
    return markers.stream().anyMatch(name -> Files.isRegularFile(folder.resolve(name)));
  }

  private @Nullable Path wrapper() {
    return buildFolders().stream()
        .map(folder -> folder.resolve(program + "w" + (IS_WINDOWS ? windowsEnding : "")))
        .filter(Files::isRegularFile)
        .findFirst()
        .orElse(null);
  }

  private List<String> launcher() {
    Path wrapper = wrapper();
    if (wrapper != null) {
      // A wrapper that came out of a ZIP has lost its permission to run.
      return IS_WINDOWS || Files.isExecutable(wrapper)
          ? List.of(wrapper.toString())
          : List.of("/bin/sh", wrapper.toString());
    }
    for (Path folder : paths(System.getenv("PATH"))) {
      Path file = folder.resolve(program + (IS_WINDOWS ? windowsEnding : ""));
      if (Files.isRegularFile(file) && Files.isExecutable(file)) {
        return List.of(file.toAbsolutePath().toString());
      }
    }
    throw new ConfigurationException(
        "%s has no %sw, and %s is not on the PATH; install it, or add the wrapper to the project"
            .formatted(directory, program, program));
  }

  /** Runs the tool in the project's folder, and requires that it writes some files. */
  final void run(List<String> arguments, List<Path> results)
      throws IOException, InterruptedException {
    for (Path result : results) {
      Files.deleteIfExists(result);
    }
    List<String> command = new ArrayList<>(launcher());
    String name = String.join(" ", command);
    command.addAll(arguments);
    // Not a pipe, which a daemon that the tool starts could hold open.
    Path log = scratch.file("build.log");
    Process process =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    int exitCode;
    try {
      process.getOutputStream().close();
      exitCode = process.waitFor();
    } finally {
      process.destroy();
    }
    if (exitCode != 0 || !results.stream().allMatch(Files::exists)) {
      List<String> lines =
          new String(Files.readAllBytes(log), Charset.defaultCharset())
              .replaceAll("\\e\\[[\\d;]*m", "")
              .lines()
              .filter(line -> !line.isBlank())
              .toList();
      throw new ConfigurationException(
          "%s did not describe %s (exit code %d)".formatted(name, directory, exitCode)
              + (lines.isEmpty() ? "" : ":\n")
              + String.join(
                  "\n", lines.subList(Math.max(0, lines.size() - LINES_SHOWN), lines.size())));
    }
  }

  /** Splits a list such as a class path. */
  static List<Path> paths(@Nullable String list) {
    return list == null
        ? List.of()
        : Stream.of(list.split(File.pathSeparator))
            .filter(path -> !path.isBlank())
            .map(path -> Path.of(IS_WINDOWS ? path.replace("\"", "") : path))
            .toList();
  }
}
