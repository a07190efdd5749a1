package dev.mortise.cli;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LiveCommandsTest extends Commands {
  private static JarBuilder version(String answer) {
    return JarBuilder.plugin(
        "a",
        "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(\"" + answer + "\"));",
        "public void start(Context c) { System.out.println(\"start " + answer + "\"); }");
  }

  @Test
  void aSignalStopsProcessesAndThenPluginsInReverse() {
    String members =
        "public void stop(Context c) { System.out.println(\"stop \" + c.pluginName()); }";
    drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            "plugin.use(\"b.f\", \"\");",
            members
                + "public void start(Context c) { c.spawn(\"p\", p -> { try {"
                + " System.out.println(\"up\"); p.sleep(Duration.ofDays(1)); } finally {"
                + " System.out.println(\"unwound\"); } }); }"));
    drop("b.jar", JarBuilder.plugin("b", "plugin.function(\"f\", \"\", (c, a) -> null);", members));

    try (Child run = start("run", "--trace", "t.json")) {
      await().atMost(ofSeconds(60)).until(() -> run.out().contains("up"));
      // Ctrl-C takes the same path, but a JVM that is started in the background inherits it as
      // ignored.
      run.signal("TERM");

      assertThat(run.finish())
          .isEqualTo(new Child.Result(143, "up\nunwound\nstop a\nstop b\n", ""));
    }
    assertThat(directory.resolve("t.json")).content().contains("ZOMBIE");
  }

  @Test
  void aFailedProcessFailsTheRun() {
    drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            "",
            "public void start(Context c) { c.spawn(\"worker\", p -> { throw new Error(\"boom\");"
                + " }); }"));

    assertExit(1, mortise("run"), "process 'worker' of plugin a", "boom");
  }

  @Test
  void watchingAppliesChanges() {
    drop("a.jar", version("one"));
    try (Child run = start("run", "--watch")) {
      await().atMost(ofSeconds(60)).until(() -> run.err().contains("watching"));
      drop("a.jar", version("two"));
      await().atMost(ofSeconds(60)).until(() -> run.err().contains("a (a.jar) is active"));

      assertThat(run.out()).isEqualTo("start one\nstart two\n");
    }
  }

  @Test
  void theShellReadsAPipeAndNoticesJars() {
    try (Child shell =
        start(
            "shell",
            "--plugins",
            "plugins",
            "--plugins",
            sample("compare"),
            "--plugins",
            sample("checkout"))) {
      shell.type(
          """
          remote.compare 5 IN { 1 , 7 }
          checkout.price { "country": "a b", "items": [] }
          lsit
          """);
      await().atMost(ofSeconds(60)).until(() -> shell.err().contains("did you mean list?"));
      drop("a.jar", version("one"));
      await().atMost(ofSeconds(60)).until(() -> shell.err().contains("a (a.jar) is active"));

      Child.Result result =
          shell
              .type(
                  """
                  call --scheduler ssm.simulated a.get
                  stats
                  processes
                  scheduler run.roundrobin
                  """)
              .finish();

      assertExit(1, result, "tax.unknownCountry: no rate for a b");
      assertThat(result.out())
          .startsWith("true\nstart one\none\n")
          .containsPattern("tax.rate +1 +1")
          .contains("PROCESS", "slice 50 ms");
    }
  }

  @Test
  void theShellCompletesNamesAndKeywords() {
    try (Host host = Host.builder().pluginFolder(Path.of(sample("compare"))).start()) {
      Shell shell = new Shell(host, new CallCounts(), new Output(false, false));

      assertThat(shell.completions("")).contains("describe", "remote.compare");
      assertThat(shell.completions("call remote.compare 5 ")).containsExactly("<", ">", "=", "IN");
      assertThat(shell.completions("remote.compare 5 IN ")).containsExactly("{");
      assertThat(shell.completions("call --scheduler ")).contains("ssm.simulated");
    }
  }

  @Test
  void aTraceKeepsOnlyItsLatestRecords() {
    TraceRecorder recorder = new TraceRecorder();

    LongStream.range(0, TraceRecorder.CAPACITY + 5)
        .forEach(time -> recorder.onVariable("clock", "x", 0, "1", time));

    assertThat(recorder.dropped()).isEqualTo(5);
    assertThat(recorder.byTrack().values().iterator().next().get(0).start()).isEqualTo(5);
  }
}
