package dev.mortise.cli;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** What becomes of children when their host gets a signal. */
@EnabledOnOs(OS.LINUX)
class IsolatedSignalsTest extends Commands {
  private static final String STOP =
      """
      public void stop(Context c) throws Exception {
        java.nio.file.Files.writeString(java.nio.file.Path.of("stops"), c.pluginName() + " ",
            java.nio.file.StandardOpenOption.CREATE, java.nio.file.StandardOpenOption.APPEND);
      }
      """;

  private Path temporary;

  @BeforeEach
  void dropPlugins() throws IOException {
    temporary = Files.createDirectory(directory.resolve("t"));
    drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            "plugin.use(\"b.f\", \"\");",
            STOP
                + """
                public void start(Context c) {
                  c.spawn("p", p -> {
                    System.err.println("up under " + ProcessHandle.current().parent().get().pid());
                    p.sleep(Duration.ofDays(1));
                  });
                }
                """));
    drop("b.jar", JarBuilder.plugin("b", "plugin.function(\"f\", \"\", (c, a) -> null);", STOP));
  }

  /** As a terminal starts it: in a process group of its own, and with Ctrl-C not ignored. */
  private Child run() {
    return new Child(
        directory,
        List.of(
            "setsid",
            "env",
            "--default-signal=INT",
            System.getProperty("java.home") + "/bin/java",
            "-XX:TieredStopAtLevel=1",
            "-XX:+PerfDisableSharedMem",
            "-Djava.io.tmpdir=" + temporary,
            "-cp",
            System.getProperty("java.class.path"),
            Main.class.getName(),
            "run",
            "--isolated",
            "plugins"));
  }

  private static ProcessHandle awaitHost(Child run) {
    await().atMost(ofSeconds(60)).until(() -> run.err().matches("\\[a] up under \\d+\n"));
    return ProcessHandle.of(Long.parseLong(run.err().replaceAll("\\D", ""))).orElseThrow();
  }

  /** An orphan that has ended counts as alive until it is reaped, but has no command. */
  private static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  @Test
  void ctrlCToTheWholeGroupStopsThePluginsInOrder() {
    try (Child run = run()) {
      ProcessHandle host = awaitHost(run);
      List<ProcessHandle> children = host.children().toList();
      String before = run.err();

      new Child(directory, List.of("bash", "-c", "kill -INT -- -" + host.pid())).finish();

      assertThat(run.finish()).isEqualTo(new Child.Result(130, "", before));
      assertThat(directory.resolve("stops")).hasContent("a b ");
      assertThat(children).hasSize(2).noneMatch(IsolatedSignalsTest::isRunning);
      assertThat(temporary).isEmptyDirectory();
    }
  }

  @Test
  void childrenEndWithAHostThatIsKilledAndLeaveNoSockets() {
    try (Child run = run()) {
      List<ProcessHandle> children = awaitHost(run).children().toList();
      assertThat(children).hasSize(2).allMatch(IsolatedSignalsTest::isRunning);
      List<Path> sockets = children.stream().map(IsolatedSignalsTest::socketFolder).toList();
      assertThat(sockets).allMatch(Files::isDirectory);

      run.signal("KILL");

      await()
          .atMost(ofSeconds(60))
          .until(() -> children.stream().noneMatch(IsolatedSignalsTest::isRunning));
      assertThat(sockets).noneMatch(Files::exists);
    }
  }

  private static Path socketFolder(ProcessHandle child) {
    return Stream.of(child.info().arguments().orElseThrow())
        .filter(word -> word.contains("/mortise.child"))
        .map(Path::of)
        .findFirst()
        .orElseThrow();
  }
}
