package dev.mortise.host.isolation;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What an upgrade promises, wherever the plugin runs. */
@ParameterizedClass
@EnumSource(Place.class)
class PlacedUpgradeTest {
  @RegisterExtension final Rig rig = new Rig();

  private final Place place;

  PlacedUpgradeTest(Place place) {
    this.place = place;
  }

  /** Its behaviour comes from a resource, so that all editions share one compilation. */
  private static JarBuilder counter(String edition) {
    return JarBuilder.plugin(
            "counter",
            """
            edition = new String(getClass().getResourceAsStream("/edition").readAllBytes());
            if (edition.contains("exclusive")) plugin.exclusive();
            var step = plugin.option("step", Value.of(1), "");
            plugin.function("get", "-> STR", (c, a) -> Value.of(edition));
            plugin.function("add", "-> INT", (c, a) -> Value.of(count.addAndGet(step.get().asLong())));
            PluginType<AtomicLong> token = plugin.type("token", AtomicLong.class);
            plugin.option("first", token.wrap(new AtomicLong(5)), "");
            plugin.function("issue", "-> counter.token", (c, a) -> token.wrap(count));
            plugin.function("redeem", "counter.token -> INT", (c, a) -> Value.of(token.unwrap(a.get(0)).get()));
            """,
            """
            String edition;
            final AtomicLong count = new AtomicLong();
            java.nio.channels.FileChannel file;
            public void initialize(Context c) throws Exception {
              if (edition.contains("broken")) throw new IllegalStateException("no good");
              count.set(c.inherited().map(Value::asLong).orElse(0L));
              if (edition.contains("exclusive")) {
                file = java.nio.channels.FileChannel.open(c.dataFolder().resolve("lock"),
                    java.nio.file.StandardOpenOption.CREATE, java.nio.file.StandardOpenOption.WRITE);
                Objects.requireNonNull(file.tryLock());
              }
            }
            public Value handOver(Context c) { return Value.of(count.get()); }
            public void stop(Context c) throws Exception { if (file != null) file.close(); }
            """)
        .resource("edition", edition);
  }

  private Path jar() {
    return rig.root.resolve("placed/counter.jar");
  }

  private HostBuilder builder(String edition) {
    counter(edition).writeTo(jar());
    return place.add(rig.builder().dataRoot(rig.root.resolve("data")), jar().getParent());
  }

  /** Offers an edition while a thread calls, and checks that every call has counted once. */
  private void offerUnderLoad(String edition) {
    AtomicBoolean done = new AtomicBoolean();
    long before = rig.host.call("counter.add").asLong();
    CompletableFuture<Long> calls =
        CompletableFuture.supplyAsync(
            () -> {
              long made = 0;
              for (; !done.get(); made++) {
                rig.host.call("counter.add");
              }
              return made;
            },
            work -> new Thread(work).start());
    counter(edition).writeTo(jar());
    rig.host.rescan();
    done.set(true);
    long made = calls.join();

    assertThat(rig.host.call("counter.add").asLong()).isEqualTo(before + made + 1);
  }

  @Test
  void anUpgradeKeepsTheStateAndAFailedOneChangesNothing() {
    rig.start(builder("1"));

    offerUnderLoad("2");
    offerUnderLoad("3 broken");

    assertThat(rig.get("counter")).isEqualTo("2");
    rig.assertState(
        "counter",
        PluginState.FAILED,
        "initialize failed: java.lang.IllegalStateException: no good");
    assertThat(ProcessHandle.current().children()).hasSize(place == Place.ISOLATED ? 1 : 0);
  }

  @Test
  void anExclusiveUpgradeKeepsTheStateAndRollsBackWithIt() {
    rig.start(builder("1 exclusive"));

    offerUnderLoad("2 exclusive");
    offerUnderLoad("3 exclusive broken");

    assertThat(rig.get("counter")).isEqualTo("2 exclusive");
  }

  @Test
  void aChangedOptionRestartsThePluginWithItsStateAndEndsItsValues() {
    rig.start(builder("1"));
    rig.host.call("counter.add");
    Parameter token = rig.host.call("counter.issue");

    rig.host.setOptions(Map.of("counter.step", Value.of(10)));

    assertThat(rig.host.call("counter.add").asLong()).isEqualTo(11);
    assertFailure(() -> rig.host.call("counter.redeem", token), "stopped or been replaced");
  }

  @Test
  void movingTheJarToTheOtherKindOfFolderIsAnUpgrade() throws IOException {
    Path other = Files.createDirectory(rig.root.resolve("other"));
    rig.start((place == Place.ISOLATED ? Place.IN_HOST : Place.ISOLATED).add(builder("1"), other));
    rig.host.call("counter.add");

    Files.move(jar(), other.resolve("counter.jar"));
    rig.host.rescan();

    assertThat(rig.host.call("counter.add").asLong()).isEqualTo(2);
    assertThat(ProcessHandle.current().children()).hasSize(place == Place.ISOLATED ? 0 : 1);
  }

  @Test
  void aDisabledPluginHasNoJvmAndComesBack() {
    rig.start(builder("1").disable("counter"));
    assertThat(ProcessHandle.current().children()).isEmpty();

    rig.host.enable("counter");

    assertThat(rig.get("counter")).isEqualTo("1");
  }

  @Test
  void anOptionOfThePluginsOwnTypeIsDescribedAfterThePluginHasStopped() {
    rig.start(builder("1"));

    rig.host.disable("counter");

    assertThat(rig.status("counter").declarations())
        .anyMatch(it -> it.detail().equals("counter.token = \"5\""));
  }

  @Test
  void theLockFileKeepsAChangedJarFromRunning() {
    Path lock = rig.root.resolve("mortise.lock");
    HostBuilder builder = builder("1").lockFile(lock);
    builder.writeLockFile(lock);
    counter("2").writeTo(jar());

    rig.start(builder);

    rig.assertState("counter", PluginState.FAILED, "lock");
  }

  @Test
  void aValueThatAnotherPluginHasDroppedPinsNoOldVersion() {
    rig.drop("counter.jar", counter("1"));
    JarBuilder.plugin(
            "user",
            "plugin.function(\"use\", \"-> INT\", (c, a) -> c.call(\"counter.redeem\","
                + " c.call(\"counter.issue\")));")
        .writeTo(rig.root.resolve("placed/user.jar"));
    rig.start(place.add(rig.builder(), rig.root.resolve("placed")));
    rig.host.call("user.use");

    rig.drop("counter.jar", counter("2"));
    rig.host.rescan();

    eventually(() -> rig.host.findLeaks().isEmpty());
  }
}
