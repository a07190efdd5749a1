package dev.mortise.host.lifecycle;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OptionChangeTest {
  @RegisterExtension final Rig rig = new Rig();

  /** Counts calls across its lives, and fails to start if its option is "bad". */
  private static JarBuilder db(String version, String option) {
    return JarBuilder.plugin(
            "db",
            """
            url = plugin.option("%s", Value.of("none"), "");
            plugin.function("get", "-> STR", (c, a) -> url.get());
            plugin.function("slow", "-> STR", (c, a) -> { c.call("gate.pass"); return url.get(); });
            plugin.function("count", "-> INT", (c, a) -> Value.of(count.incrementAndGet()));
            """
                .formatted(option),
            """
            java.util.function.Supplier<Value> url;
            final AtomicLong count = new AtomicLong();
            public void initialize(Context c) {
              c.inherited().ifPresent(state -> count.set(state.asLong()));
              if (url.get().asString().equals("bad")) throw new IllegalStateException("no route");
            }
            public Value handOver(Context c) { return Value.of(count.get()); }
            """)
        .attribute("Mortise-Version", version);
  }

  private Path write(String members) throws IOException {
    return Files.writeString(
        rig.root.resolve("mortise.json"), "{\"version\": 2,\n" + members.replace('\'', '"') + "}");
  }

  private Path writeOptions(String options) throws IOException {
    return write("'options': {'db': {" + options + "}}");
  }

  private HostBuilder builder(boolean isExclusive) throws IOException {
    rig.drop("db.jar", db("1", "url"));
    HostBuilder builder = rig.builder().config(writeOptions("'url': 'one'"));
    return isExclusive ? builder.exclusive("db") : builder;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void acceptedAndRefusedChangesUnderLoadLoseNoCall(boolean isExclusive) throws IOException {
    rig.start(builder(isExclusive));
    AtomicBoolean done = new AtomicBoolean();
    AtomicLong calls = new AtomicLong();
    CompletableFuture<Void> load =
        CompletableFuture.runAsync(
            () -> {
              while (!done.get()) {
                assertThat(rig.host.call("db.count").asLong()).isEqualTo(calls.incrementAndGet());
              }
            });
    try {
      for (int i = 0; i < 4; i++) {
        long before = calls.get();
        eventually(() -> calls.get() > before || load.isDone());
        writeOptions("'url': 'u" + i + "'");
        rig.host.rescan();
        writeOptions("'url': 'bad'");
        assertFailure(rig.host::rescan, "nothing was changed", "db 1 (db.jar)", "no route");
        assertThat(rig.get("db")).isEqualTo("u" + i);
        rig.assertState("db", PluginState.ACTIVE);
      }
    } finally {
      done.set(true);
    }
    load.join();
  }

  @Test
  void theSameOptionsRestartNothing() throws IOException {
    rig.start(builder(false));
    writeOptions("\n/* moved */ 'url': 'one'");
    assertThat(rig.host.rescan()).isEmpty();
  }

  @Test
  void aRemovedOptionReturnsToItsDefault() throws IOException {
    rig.start(builder(false));
    writeOptions("");
    rig.host.rescan();
    assertThat(rig.get("db")).isEqualTo("none");
  }

  @Test
  void aNewVersionArrivesWithItsNewOption() throws IOException {
    rig.start(builder(false));
    rig.drop("db.jar", db("2", "address"));
    writeOptions("'address': 'two'");
    rig.host.rescan();
    assertThat(rig.get("db")).isEqualTo("two");
    assertThat(rig.status("db").version()).contains("2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailedUpgradeKeepsTheOldOptionsUntilItIsMended(boolean isExclusive) throws IOException {
    rig.start(builder(isExclusive));
    rig.drop("db.jar", db("2", "address"));
    writeOptions("'address': 'bad'");
    assertFailure(rig.host::rescan, "db 2", "no route");
    assertThat(rig.get("db")).isEqualTo("one");

    writeOptions("'address': 'two'");
    rig.host.rescan();
    assertThat(rig.get("db")).isEqualTo("two");
  }

  @Test
  void optionsThatCameWithARefusedJarDoNotReachTheOldVersion() throws IOException {
    rig.start(builder(false));
    Files.writeString(rig.folder.resolve("db.jar"), "half a JAR");
    writeOptions("'url': 'two'");
    assertFailure(rig.host::rescan, "nothing was changed", "db.jar");
    assertThat(rig.get("db")).isEqualTo("one");
  }

  @ParameterizedTest
  @ValueSource(strings = {"'url': ", "'url': 5", "'uri': 'x'", "'url': '${file:absent}'"})
  void aMistakeHoldsBackTheJarsToo(String options) throws IOException {
    rig.start(builder(false));
    rig.drop("other.jar", answering("other", "here"));
    writeOptions(options);
    assertFailure(rig.host::rescan, "nothing was changed", "mortise.json:2");
    assertThat(rig.get("db")).isEqualTo("one");
    assertThat(rig.host.hasFunction("other.get")).isFalse();

    writeOptions("'url': 'one'");
    assertThat(rig.host.rescan()).extracting(status -> status.name()).containsExactly("other");
  }

  @Test
  void aValueThatOnlyALowerVersionTakesIsRefused() throws IOException {
    rig.drop("db-0.jar", db("0", "address"));
    rig.start(builder(false));
    writeOptions("'address': 'x'");
    assertFailure(rig.host::rescan, "db 1 has no such option");
    assertThat(rig.get("db")).isEqualTo("one");
  }

  @Test
  void watchingFollowsTheFileAndTheFilesThatItNames() throws IOException {
    rig.start(builder(false).watch(true));
    writeOptions("'url': '${file:url.txt}'");
    rig.awaitWarning("url.txt: no such file");
    Files.writeString(rig.root.resolve("url.txt"), "two\n");
    eventually(() -> rig.get("db").equals("two"));
  }

  @Test
  void theWatcherRetriesAChangeThatARunningCallBlocked() throws IOException {
    CompletableFuture<Boolean> entered = new CompletableFuture<>();
    CompletableFuture<Value> released = new CompletableFuture<>();
    Plugin gate =
        plugin ->
            plugin
                .name("gate")
                .function(
                    "pass",
                    "",
                    (context, args) -> {
                      entered.complete(true);
                      return released.join();
                    });
    rig.start(builder(false).plugin(gate).watch(true).limit(Limit.DRAIN_MILLIS, 50));
    CompletableFuture<Parameter> slow =
        CompletableFuture.supplyAsync(() -> rig.host.call("db.slow"));
    try {
      eventually(entered::isDone);
      writeOptions("'url': 'two'");
      rig.awaitWarning("nothing was changed", "db.slow");
    } finally {
      released.complete(Value.NOTHING);
    }

    assertThat(slow.join()).isEqualTo(Value.of("one"));
    eventually(() -> rig.get("db").equals("two"));
  }

  @Test
  void anImporterRestartsWithItsExporterAndSeesItsNewClasses() {
    Path exporter =
        rig.drop(
            "db.jar",
            JarBuilder.plugin(
                    "db",
                    "url = plugin.option(\"url\", Value.of(\"one\"), \"\");",
                    "java.util.function.Supplier<Value> url; public void initialize(Context c) {"
                        + " pool.Pool.url = url.get(); }")
                .source("pool.Pool", "public class Pool { public static volatile Value url; }")
                .attribute("Mortise-Exports", "pool"));
    rig.drop(
        "user.jar",
        JarBuilder.plugin(
                "user",
                "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(pool.Pool.url + \" \" +"
                    + " ++calls));",
                """
                volatile long calls;
                public void initialize(Context c) { c.inherited().ifPresent(state -> calls = state.asLong()); }
                public Value handOver(Context c) { return Value.of(calls); }
                """)
            .against(exporter)
            .attribute("Mortise-Imports", "pool"));
    rig.start();
    assertThat(rig.get("user")).isEqualTo("one 1");

    rig.host.setOptions(Map.of("db.url", Value.of("two")));

    assertThat(rig.get("user")).isEqualTo("two 2");
    assertThat(rig.host.findLeaks()).isEmpty();
  }

  @Test
  void aKeyThatNeedsARestartIsNamedOnce() throws IOException {
    rig.start(builder(false));
    write("'disabled': ['db']");
    rig.host.rescan();
    rig.host.rescan();
    assertThat(rig.warnings).singleElement().asString().contains("\"disabled\"", "needs a restart");
  }

  @Test
  void setOptionsOverridesTheFileAndSaysSo() throws IOException {
    rig.start(builder(false)).setOptions(Map.of("db.url", Value.of("set")));
    writeOptions("'url': 'two'");
    rig.host.rescan();
    assertThat(rig.get("db")).isEqualTo("set");
    rig.awaitWarning("db.url", "overridden by Host.setOptions");
  }

  @Test
  void aVersionOneFileIsNotReadAgain() throws IOException {
    rig.drop("db.jar", db("1", "url"));
    Path file = Files.writeString(rig.root.resolve("mortise.json"), "{\"version\": 1}");
    rig.start(rig.builder().config(file));
    writeOptions("'url': 'two'");
    assertThat(rig.host.rescan()).isEmpty();
  }

  @Test
  void anExclusivePluginOfTheClassPathKeepsItsStateThroughEachChange() throws IOException {
    URL jar = db("1", "url").writeTo(rig.root.resolve("db.jar")).toUri().toURL();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar}, getClass().getClassLoader())) {
      rig.start(rig.builder().classLoader(loader).exclusive("db")).call("db.count");
      rig.host.setOptions(Map.of("db.url", Value.of("two")));
      assertFailure(() -> rig.host.setOptions(Map.of("db.url", Value.of("bad"))), "no route");
      assertThat(rig.get("db")).isEqualTo("two");
      assertThat(rig.host.call("db.count").asLong()).isEqualTo(2);
    }
  }

  @Test
  void aGivenObjectTakesOptionsOnlyWhileItIsDisabled() {
    Plugin given =
        plugin -> {
          Supplier<Value> word = plugin.name("own").option("word", Value.of("a"), "");
          plugin.function("get", "-> STR", (context, args) -> word.get());
        };
    Map<String, Value> options = Map.of("own.word", Value.of("b"));
    rig.start(given);
    assertFailure(() -> rig.host.setOptions(options), "disable it");
    rig.host.disable("own");
    rig.host.setOptions(options);
    rig.host.enable("own");
    assertThat(rig.get("own")).isEqualTo("b");
  }
}
