package dev.mortise.host.isolation;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.event.Address;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.RunResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** How crashes and restarts meet a plugin's callbacks, upgrades, runs and the host's end. */
class RestartTest {
  @RegisterExtension final Rig rig = new Rig();

  /** Each callback is logged, and ends the JVM if it can take a file of its name. */
  private static JarBuilder edition(String edition) {
    return JarBuilder.plugin(
            "frail",
            """
            String edition = new String(getClass().getResourceAsStream("/edition").readAllBytes());
            plugin.function("get", "-> STR", (c, a) -> Value.of(edition + " " + c.inherited().isPresent()));
            plugin.function("crash", "", (c, a) -> { Runtime.getRuntime().halt(7); return null; });
            plugin.function("address", "-> VARIABLE", (c, a) -> {
              Address address = c.newAddress();
              c.eventQueue("q").join(address);
              return address;
            });
            StructureType<Long> handle = plugin.structure("handle", Long.class).deleter(number -> pass("delete"));
            plugin.function("open", "-> $frail.handle", (c, a) -> handle.wrap(1L));
            """,
            """
            java.nio.file.Path data;
            void pass(String callback) {
              try (var log = new java.io.FileWriter(data.resolve("log").toFile(), true)) {
                log.write(callback + "\\n");
              } catch (java.io.IOException e) {
                throw new AssertionError(e);
              }
              for (java.io.File file : data.toFile().listFiles()) {
                if (file.getName().startsWith(callback) && file.delete()) Runtime.getRuntime().halt(9);
              }
            }
            public void initialize(Context c) { data = c.dataFolder(); pass("initialize"); }
            public void start(Context c) {
              pass("start");
              c.spawn("worker", p -> pass("work"));
            }
            public Value handOver(Context c) { pass("handOver"); return Value.of(1); }
            public void stop(Context c) { pass("stop"); }
            """)
        .resource("edition", edition);
  }

  private void start() {
    rig.drop("frail.jar", edition("old"));
    rig.start(rig.builder().isolatedFolder(rig.folder).dataRoot(rig.root.resolve("data")));
  }

  private void startAndFinishWork() {
    start();
    awaitWork(1);
  }

  /** Waits until so many workers have ended. One that a crash cut short would add a warning. */
  private void awaitWork(int times) {
    eventually(
        () -> Collections.frequency(log(), "work") == times && rig.host.processes().isEmpty());
  }

  private void crashIn(String... callbacks) throws IOException {
    Path data = Files.createDirectories(rig.root.resolve("data/frail"));
    for (String callback : callbacks) {
      Files.createTempFile(data, callback, "");
    }
  }

  private void crash() {
    assertFailure(() -> rig.host.call("frail.crash"), "exit code 7");
  }

  private void upgrade() {
    rig.drop("frail.jar", edition("new"));
    rig.host.rescan();
  }

  private List<String> log() throws IOException {
    return Files.readAllLines(rig.root.resolve("data/frail/log"));
  }

  @Test
  void aCrashInTheFirstStartFailsThePluginWithNoRestart() throws IOException {
    crashIn("start");

    start();

    rig.assertState("frail", PluginState.FAILED, "start failed", "exit code 9");
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void aCrashInTheNewVersionLeavesTheOldOneServing() throws IOException {
    startAndFinishWork();
    crashIn("initialize");

    upgrade();

    assertThat(rig.get("frail")).isEqualTo("old false");
    assertThat(ProcessHandle.current().children()).hasSize(1);
  }

  @Test
  void aCrashInHandOverRefusesTheUpgradeAndTheOldVersionRestarts() throws IOException {
    startAndFinishWork();
    crashIn("handOver");

    upgrade();

    assertThat(rig.get("frail")).isEqualTo("old false");
    assertThat(rig.host.plugins().toString() + rig.warnings).contains("handOver", "exit code 9");
    assertThat(ProcessHandle.current().children()).hasSize(1);
  }

  @Test
  void aCrashInStopIsReportedAndStartsNoChild() throws IOException {
    startAndFinishWork();
    crashIn("stop");

    rig.host.disable("frail");

    rig.awaitWarning("stop", "exit code 9");
    rig.assertState("frail", PluginState.DISABLED);
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void aRestartGetsPastAnUpgradeThatWaitsForItsCallers() throws IOException {
    startAndFinishWork();
    crashIn("initialize", "start");
    crash();
    CompletableFuture<Parameter> waiting = rig.host.submit("frail.get");
    rig.awaitWarning("restarts in 320 ms");

    upgrade();

    assertThat(result(waiting)).hasToString("old false");
    assertThat(rig.get("frail")).isEqualTo("new true");
  }

  @Test
  void aHandOverDoesNotWaitForARestartThatItsUpgradeHoldsUp() {
    JarBuilder user =
        JarBuilder.plugin(
            "user",
            "plugin.use(\"frail.get\", \"-> STR\");",
            """
            public Value handOver(Context c) {
              try {
                c.call("frail.crash");
              } catch (PluginException expected) {}
              return c.call("frail.get").asValue();
            }
            """);
    Path near = rig.root.resolve("near");
    user.writeTo(near.resolve("user.jar"));
    rig.drop("frail.jar", edition("old"));
    rig.start(
        rig.builder()
            .isolatedFolder(rig.folder)
            .pluginFolder(near)
            .dataRoot(rig.root.resolve("data")));

    user.resource("edition", "new").writeTo(near.resolve("user.jar"));
    upgrade();

    assertThat(rig.host.plugins().toString() + rig.warnings).contains("cannot restart during");
    // Only the user's upgrade is refused. The old version may or may not have restarted since.
    assertThat(rig.get("frail")).isIn("new true", "new false");
  }

  @Test
  void aCallThatReturnsBeginsTheCountAgain() {
    startAndFinishWork();
    crash();
    rig.get("frail");
    awaitWork(2);

    crash();

    eventually(() -> rig.warnings.size() == 2);
    assertThat(rig.warnings).allMatch(warning -> warning.contains("restarts in 20 ms"));
  }

  @Test
  void aRunGoesOnThroughTheCrashOfItsOnlyProcess() throws Exception {
    crashIn("work");
    start();

    RunResult run = rig.host.run();

    assertThat(run.ending()).isEqualTo(RunResult.Ending.FINISHED);
    assertThat(run.failedProcesses()).isOne();
    assertThat(log()).containsExactly("initialize", "start", "work", "initialize", "start", "work");
  }

  @Test
  void whatWasInheritedOrMadeIsLostWithNoStopAndNoDeleter() throws IOException {
    startAndFinishWork();
    upgrade();
    Address address = rig.host.call("frail.address").as(Address.class);
    Structure handle = (Structure) rig.host.call("frail.open");
    assertThat(rig.get("frail")).isEqualTo("new true");

    crash();

    assertThat(rig.get("frail")).isEqualTo("new false");
    handle.release();
    assertFailure(() -> rig.host.eventQueue("q").push(address, address, Value.of(1)), "frail");
    assertThat(log()).containsOnlyOnce("stop").doesNotContain("delete");
  }

  @Test
  void closingDuringARestartLeavesNoChildAndNoThread() {
    startAndFinishWork();
    crash();

    rig.host.close();

    assertThat(ProcessHandle.current().children()).isEmpty();
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("mortise-child"));
  }
}
