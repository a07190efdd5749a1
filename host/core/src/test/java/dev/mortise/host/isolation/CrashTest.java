package dev.mortise.host.isolation;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.Health;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Isolation;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What happens when an isolated plugin's JVM ends unasked. */
class CrashTest {
  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder fragile() {
    return JarBuilder.plugin(
        "fragile",
        """
        plugin.function("get", "-> STR", (c, a) -> Value.of("alive"));
        plugin.function("pid", "-> INT", (c, a) -> Value.of(ProcessHandle.current().pid()));
        plugin.function("jar", "-> STR", (c, a) ->
            Value.of(getClass().getProtectionDomain().getCodeSource().getLocation().toURI().getPath()));
        plugin.function("exit", "", (c, a) -> {
          java.nio.file.Files.writeString(c.dataFolder().resolve("runs"), "x",
              java.nio.file.StandardOpenOption.CREATE, java.nio.file.StandardOpenOption.APPEND);
          System.getLogger("fragile").log(System.Logger.Level.ERROR, "last words", new Exception());
          System.exit(7);
          return null;
        });
        plugin.function("fill", "", (c, a) -> {
          for (List<long[]> all = new ArrayList<>(); ; ) all.add(new long[100_000]);
        });
        plugin.function("take", "BYTES", (c, a) -> null);
        plugin.function("spin", "", (c, a) -> { while (true) c.now(); });
        plugin.function("relay", "", (c, a) -> c.call("slow.nap"));
        plugin.function("offload", "-> STR", (c, a) ->
            c.await(c.offload(() -> { Thread.sleep(2100); return Value.of("done"); })));
        plugin.function("pause", "-> STR", (c, a) -> {
          for (int i = 0; i < 21; i++) { Thread.sleep(100); c.checkpoint(); }
          return Value.of("done");
        });
        plugin.function("listen", "", (c, a) -> {
          c.eventQueue("q").pull(c, c.address("fragile.side"), Wait.SOFT);
          return null;
        });
        plugin.function("guard", "", (c, a) -> {
          CompletableFuture.supplyAsync(c::holdUpgrades).join();
          return null;
        });
        PluginType<byte[]> blob = plugin.type("blob", byte[].class).parser(String::getBytes).printer(String::new);
        plugin.function("make", "-> fragile.blob", (c, a) -> blob.wrap(new byte[500_000]));
        plugin.function("size", "fragile.blob -> INT", (c, a) -> Value.of(blob.unwrap(a.get(0)).length));
        var seed = plugin.option("seed", blob.wrap("default".getBytes()), "");
        plugin.function("seeded", "-> STR", (c, a) -> Value.of(seed.get().toString()));
        plugin.function("babble", "", (c, a) -> {
          String[] words = ProcessHandle.current().info().commandLine().orElseThrow().split(" ");
          var host = java.nio.channels.SocketChannel.open(
              java.net.UnixDomainSocketAddress.of(words[words.length - 2] + "/host"));
          host.write(java.nio.ByteBuffer.wrap(new byte[] {'M', 'O', 'R', 1, 127, 0, 0, 0}));
          Thread.sleep(60_000);
          return null;
        });
        """,
        """
        public void start(Context c) throws Exception {
          java.io.File held = c.dataFolder().resolve("held").toFile();
          while (held.exists()) {
            new java.io.File(held + ".reached").createNewFile();
            Thread.sleep(2);
          }
          if (java.nio.file.Files.exists(c.dataFolder().resolve("poison"))) Runtime.getRuntime().halt(9);
          EventQueue queue = c.eventQueue("q");
          queue.join(c.address("fragile.in"));
          queue.join(c.address("fragile.side"));
          c.newProcess("echo").autoTerminated().kernel(c.newKernel(p -> {
            while (true) {
              Event event = queue.pull(p, p.address("fragile.in"), Wait.SOFT).orElseThrow();
              queue.push(event.origin(), p.address("fragile.in"), event.payload());
            }
          })).start();
        }
        """);
  }

  private HostBuilder builder(Isolation isolation) {
    Path apart = rig.root.resolve("apart");
    fragile().writeTo(apart.resolve("fragile.jar"));
    return rig.builder().isolatedFolder(apart, isolation).dataRoot(rig.root.resolve("data"));
  }

  private void start() {
    rig.start(builder(Isolation.defaults()).limit(Limit.LIFECYCLE_MILLIS, Long.MAX_VALUE));
  }

  private void kill() {
    ProcessHandle child = ProcessHandle.of(rig.host.call("fragile.pid").asLong()).orElseThrow();
    child.destroyForcibly();
    eventually(() -> !child.isAlive());
  }

  @Test
  void anExitFailsTheCallWithItsCodeAndLastErrorsAndIsNotSentAgain() throws IOException {
    start();

    assertFailure(
        () -> rig.host.call("fragile.exit"),
        "the JVM of plugin fragile",
        "exit code 7",
        "last words");

    assertThat(rig.get("fragile")).isEqualTo("alive");
    assertThat(Files.readString(rig.root.resolve("data/fragile/runs"))).isEqualTo("x");
    rig.awaitWarning("fragile", "restarts", "exit code 7");
    rig.assertState("fragile", PluginState.ACTIVE, "exit code 7");
  }

  @Test
  void aFullHeapEndsOnlyTheChild() {
    rig.start(builder(Isolation.defaults().withHeap("32m")));

    assertFailure(() -> rig.host.call("fragile.fill"), "OutOfMemoryError");

    assertThat(rig.get("fragile")).isEqualTo("alive");
  }

  @Test
  void anArgumentThatFillsTheHeapIsNotSentToTheNextChild() {
    rig.start(builder(Isolation.defaults().withHeap("16m")));

    assertFailure(
        () -> rig.host.call("fragile.take", Value.of(new byte[24 << 20])), "OutOfMemoryError");

    assertThat(rig.get("fragile")).isEqualTo("alive");
    assertThat(rig.warnings).filteredOn(warning -> warning.contains("restarts")).hasSize(1);
  }

  @Test
  void healthIsDownUntilTheNextChildHasStarted() throws IOException {
    start();
    Path held = Files.createFile(rig.root.resolve("data/fragile/held"));

    kill();
    eventually(() -> Files.exists(held.resolveSibling("held.reached")));
    Optional<Health> meanwhile = rig.status("fragile").health();
    Files.delete(held);
    rig.get("fragile");

    assertThat(meanwhile).contains(Health.down("it is restarting"));
    eventually(() -> rig.status("fragile").health().equals(Optional.of(Health.up())));
  }

  @Test
  void aRestartNeedsNoFileThatACleanerCanDelete() throws IOException {
    start();
    Files.delete(Path.of(rig.host.call("fragile.jar").asString()));

    kill();

    assertThat(rig.get("fragile")).isEqualTo("alive");
  }

  @Test
  void valuesThatTheHostHasDroppedDoNotFillTheChildsHeap() {
    rig.start(builder(Isolation.defaults().withHeap("32m")));

    for (int i = 0; i < 200; i++) {
      rig.host.call("fragile.make");
    }

    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aCallPastTheLimitIsKilledEvenIfItKeepsAskingTheHost() {
    rig.start(builder(Isolation.defaults().withCallLimit(Duration.ofSeconds(2))));

    assertFailure(
        () -> rig.host.call("fragile.spin"), "a call of fragile.spin", "2000 ms (callMillis)");

    assertThat(rig.get("fragile")).isEqualTo("alive");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aFrozenChildIsKilledAtTheLimit() throws Exception {
    rig.start(builder(Isolation.defaults().withCallLimit(Duration.ofSeconds(2))));
    String pid = rig.host.call("fragile.pid").toString();
    assertThat(new ProcessBuilder("sh", "-c", "kill -STOP " + pid).start().waitFor()).isZero();

    assertFailure(() -> rig.host.call("fragile.take", Value.of(new byte[4 << 20])), "callMillis");

    assertThat(rig.get("fragile")).isEqualTo("alive");
  }

  @Test
  void onlyTimeInTheChildSinceTheLastWaitCountsTowardsTheLimit() {
    rig.start(
        builder(Isolation.defaults().withCallLimit(Duration.ofSeconds(2)))
            .plugin(
                plugin ->
                    plugin
                        .name("slow")
                        .function(
                            "nap",
                            "",
                            (c, a) -> {
                              Thread.sleep(2100);
                              return null;
                            })));

    CompletableFuture<Parameter> offloading = rig.host.submit("fragile.offload");
    CompletableFuture<Parameter> pausing = rig.host.submit("fragile.pause");
    rig.host.call("fragile.relay");

    assertThat(result(offloading)).isEqualTo(result(pausing)).hasToString("done");
  }

  @Test
  void nonsenseFromTheChildIsACrash() {
    start();

    assertFailure(() -> rig.host.call("fragile.babble"), "it sent a frame of 2130706432 bytes");

    assertThat(rig.get("fragile")).isEqualTo("alive");
  }

  @Test
  void callsAndEventsAfterAKillWaitForTheNextChild() {
    start();
    EventQueue queue = rig.host.eventQueue("q");
    Address own = rig.host.address("app.in");
    queue.join(own);

    kill();
    CompletableFuture<Parameter> submitted = rig.host.submit("fragile.get");
    rig.awaitWarning("restarts", "SIGKILL");
    queue.push(rig.host.address("fragile.in"), own, Value.of(5));

    assertThat(result(submitted)).hasToString("alive");
    assertThat(result(rig.host.submit(queue.next(own))).orElseThrow().payload())
        .isEqualTo(Value.of(5));
  }

  @Test
  void aCallThatWaitsInTheHostFailsWithItsChild() {
    start();
    CompletableFuture<Parameter> call = rig.host.submit("fragile.listen");
    eventually(() -> rig.host.processes().toString().contains("fragile.side"));

    kill();

    assertThatThrownBy(() -> call.get(30, TimeUnit.SECONDS)).hasMessageContaining("SIGKILL");
  }

  @Test
  void aGuardEndsWithItsChild() {
    start();
    rig.host.call("fragile.guard");

    kill();
    rig.host.disable("fragile");

    rig.assertState("fragile", PluginState.DISABLED);
  }

  @Test
  void objectsEndWithTheirChildButOptionsDoNot() {
    rig.start(builder(Isolation.defaults()).option("fragile.seed", "given"));
    Parameter blob = rig.host.call("fragile.make");

    kill();

    assertThat(rig.host.call("fragile.seeded")).hasToString("given");
    assertFailure(
        () -> rig.host.call("fragile.size", blob), "a JVM of plugin fragile that has ended");
    assertThat(rig.host.rescan()).isEmpty();
  }

  @Test
  void repeatedCrashesFailThePluginUntilItIsEnabled() throws IOException {
    rig.drop("user.jar", Rig.relaying("user", "fragile"));
    start();
    Path poison = Files.createFile(rig.root.resolve("data/fragile/poison"));

    kill();

    assertFailure(() -> rig.get("fragile"), "crashed 5 times", "exit code 9");
    eventually(() -> rig.status("fragile").state() == PluginState.FAILED);
    rig.assertState("fragile", PluginState.FAILED, "crashed 5 times", "exit code 9");
    rig.assertState("user", PluginState.WAITING);
    assertFailure(() -> rig.get("user"), "is waiting", "crashed 5 times", "exit code 9");
    Files.delete(poison);
    rig.host.enable("fragile");
    assertThat(rig.get("user")).isEqualTo("alive");
  }

  @Test
  void aPluginThatACallFoundFailedIsNeverShownAsUp() {
    start();
    for (int i = 0; i < 5; i++) {
      assertFailure(() -> rig.host.call("fragile.exit"), "exit code 7");
    }

    assertFailure(() -> rig.get("fragile"), "crashed 5 times");

    assertThat(rig.status("fragile").health().map(Health::level))
        .isNotEqualTo(Optional.of(Health.Level.UP));
  }

  @Test
  void anUpgradeStraightAfterACrashSucceeds() {
    start();

    kill();
    Rig.answering("fragile", "mended").writeTo(rig.root.resolve("apart/fragile.jar"));
    rig.host.rescan();

    assertThat(rig.get("fragile")).isEqualTo("mended");
  }
}
