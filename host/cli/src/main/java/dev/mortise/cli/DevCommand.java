package dev.mortise.cli;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    description = "The shell on a Maven or Gradle project, which reloads when that is compiled.")
final class DevCommand extends ShellCommand {
  private static final long PERIOD_MILLIS = 200;
  private static final int LOOKS_UNTIL_STILL = 3;

  /** A build that is merely under way is usually through by then, and needs no remark. */
  private static final int LOOKS_UNTIL_REMARK = 12;

  @Parameters(
      paramLabel = "PROJECT_DIR",
      description = "The folder of the pom.xml or build.gradle.")
  Path directory = Path.of("");

  private @Nullable ProjectJar jar;
  private Map<Path, String> firstLook = Map.of();

  @Override
  void prepare(HostBuilder builder, Output output, Optional<HostObserver> tracer)
      throws IOException, InterruptedException {
    if (lock != null || Files.exists(lockFile())) {
      throw new ConfigurationException(
          lockFile()
              + " would refuse the project's classes, which cannot be pinned; run dev in another"
              + " directory, with --plugins");
    }
    Scratch scratch = new Scratch();
    BuildTool tool = BuildTool.of(directory, scratch);
    if (StandardStreams.hasTerminal()) {
      output.note("asking the build tool about " + directory);
    }
    jar = new ProjectJar(tool);
    String unfinished;
    do {
      firstLook = jar.look();
      Thread.sleep(LOOKS_UNTIL_STILL * PERIOD_MILLIS);
      unfinished = jar.update(firstLook);
    } while (unfinished != null && !jar.look().equals(firstLook));
    if (unfinished != null) {
      throw new ConfigurationException(
          "%s is not compiled: %s; run '%s' there first"
              .formatted(directory, unfinished, tool.compileCommand()));
    }
    super.prepare(builder.pluginFolder(scratch.folder()), output, tracer);
  }

  @Override
  int use(Host host, Output output) throws IOException, InterruptedException {
    ProjectJar project = requireNonNull(jar);
    unloadOtherCopies(host, project.file(), output);
    Thread follower =
        new Thread(
            () -> {
              try {
                follow(host, project, output);
              } catch (InterruptedException e) {
                // The shell has ended.
              }
            },
            "mortise-dev");
    follower.setDaemon(true);
    follower.start();
    try {
      return super.use(host, output);
    } finally {
      follower.interrupt();
      follower.join(1000);
    }
  }

  private void follow(Host host, ProjectJar project, Output output) throws InterruptedException {
    Map<Path, String> previous = firstLook;
    long stillLooks = LOOKS_UNTIL_REMARK;
    String problem = null;
    while (true) {
      Thread.sleep(PERIOD_MILLIS);
      Map<Path, String> now = project.look();
      stillLooks = now.equals(previous) ? stillLooks + 1 : 0;
      previous = now;
      // A source that is put back as it was ends a wait, and changes no output.
      if (stillLooks == LOOKS_UNTIL_STILL
          || (problem != null && stillLooks > 0 && stillLooks % LOOKS_UNTIL_REMARK == 0)) {
        problem = reload(host, project, now, output);
      }
      if (stillLooks == LOOKS_UNTIL_REMARK && problem != null) {
        output.note(directory + " is not reloaded until its build is through: " + problem);
      }
    }
  }

  /** Returns why the build is not through, if it is not. A failure is a warning. */
  private @Nullable String reload(
      Host host, ProjectJar project, Map<Path, String> still, Output output)
      throws InterruptedException {
    try {
      String unfinished = project.update(still);
      if (unfinished == null) {
        host.rescan();
        unloadOtherCopies(host, project.file(), output);
      }
      return unfinished;
    } catch (IOException | RuntimeException e) {
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      String why = e instanceof PluginException failure ? failure.reason() : e.toString();
      output.warning(directory + " is not reloaded: " + why, e);
      return null;
    }
  }

  /**
   * An installed copy of the plugin could outrank the project's, whose edits would then not show.
   */
  private static void unloadOtherCopies(Host host, Path jar, Output output) {
    List<PluginStatus> plugins = host.plugins();
    List<String> names =
        plugins.stream()
            .filter(plugin -> plugin.file().equals(Optional.of(jar)))
            .map(PluginStatus::name)
            .toList();
    for (PluginStatus other : plugins) {
      Path file = other.file().orElse(jar);
      if (names.contains(other.name()) && !file.equals(jar)) {
        host.unload(other.name());
        host.load(jar);
        output.note("the project takes the place of " + file);
      }
    }
  }
}
