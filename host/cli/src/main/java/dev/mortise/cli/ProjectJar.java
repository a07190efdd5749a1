package dev.mortise.cli;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.mortise.host.loading.Source;
import dev.mortise.host.settings.ConfigurationException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A JAR of a project's last whole compilation. The host loads that, and never the folders in which
 * a compiler works. For one thread at a time.
 */
final class ProjectJar {
  private final BuildTool tool;
  private final Path file;
  private final Path draft;
  private Project project;
  private Map<Path, String> described;
  private @Nullable Compilation last;

  /** Asks the build tool. The JAR is not written yet. */
  ProjectJar(BuildTool tool) throws IOException, InterruptedException {
    this.tool = tool;
    described = stamps(tool.buildFiles());
    project = tool.describe();
    file = tool.scratch.file(project.name().replaceAll("^\\W|[^\\w.-]", "_") + ".jar");
    draft = tool.scratch.file("draft");
  }

  Path file() {
    return file;
  }

  /** Returns a value that changes whenever the output or a build file does. */
  Map<Path, String> look() {
    Map<Path, String> stamps = stamps(tool.buildFiles());
    for (Path folder : project.outputs()) {
      try {
        stamps.putAll(stamps(Compilation.filesIn(folder)));
      } catch (IOException e) {
        stamps.put(folder, e.toString());
      }
    }
    return stamps;
  }

  /**
   * Replaces the JAR in one step. If the build is not through, it leaves the JAR and returns why.
   *
   * @param still a look that has held for a while
   * @throws ConfigurationException if the build files have changed and cannot be read
   */
  @Nullable String update(Map<Path, String> still) throws IOException, InterruptedException {
    Map<Path, String> buildFiles = stamps(tool.buildFiles());
    if (!buildFiles.equals(described)) {
      project = tool.describe();
      described = buildFiles;
    }
    Compilation now;
    String unfinished;
    try {
      now = new Compilation(project);
      unfinished = now.unfinished(last);
    } catch (NoSuchFileException e) {
      return e.getFile() + " has just gone";
    }
    if (!look().equals(still)) {
      return "a build is writing its files";
    }
    if (unfinished == null) {
      now.writeJar(draft);
      Files.move(draft, file, ATOMIC_MOVE);
      last = now;
    }
    return unfinished;
  }

  private static Map<Path, String> stamps(List<Path> files) {
    Map<Path, String> stamps = new HashMap<>();
    files.forEach(each -> stamps.put(each, Source.stamp(each)));
    return stamps;
  }
}
