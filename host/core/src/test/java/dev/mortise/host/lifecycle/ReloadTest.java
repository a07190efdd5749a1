package dev.mortise.host.lifecycle;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.Rig.relaying;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.spi.Greeting;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReloadTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void aJarOverwrittenInPlaceDoesNotAffectTheRunningVersion() {
    Function<String, JarBuilder> version =
        answer ->
            JarBuilder.plugin(
                "a",
                "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(new Lazy().toString()));",
                "static class Lazy { public String toString() { return \"" + answer + "\"; } }");
    rig.drop("a.jar", version.apply("one"));
    Host host = rig.start();

    rig.drop("a.jar", version.apply("two"));
    assertThat(rig.get("a")).isEqualTo("one");
    host.rescan();
    assertThat(rig.get("a")).isEqualTo("two");
  }

  @Test
  void changesAreRecognisedByContent() throws IOException {
    Path jar = rig.drop("a.jar", answering("a", "one"));
    FileTime time = Files.getLastModifiedTime(jar);
    Host host = rig.start();

    Files.setLastModifiedTime(jar, FileTime.fromMillis(0));
    assertThat(host.rescan()).isEmpty();
    Files.setLastModifiedTime(rig.drop("a.jar", answering("a", "two")), time);
    assertThat(host.rescan())
        .extracting(PluginStatus::state)
        .containsExactly(PluginState.STOPPED, PluginState.ACTIVE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCopyThatPausesHalfWayIsNotLoadedUntilWhole(boolean truncates) throws IOException {
    byte[] filler = new byte[20_000];
    Random random = new Random(1);
    random.nextBytes(filler);
    Path jar = rig.drop("a.jar", answering("a", "one").resource("filler", filler));
    rig.start(rig.builder().watch(true));
    random.nextBytes(filler);
    byte[] next = answering("a", "two").resource("filler", filler).bytes();

    try (OutputStream out =
        Files.newOutputStream(
            jar, truncates ? StandardOpenOption.TRUNCATE_EXISTING : StandardOpenOption.WRITE)) {
      out.write(next, 0, next.length / 2);
      rig.awaitWarning("a.jar", "not a whole JAR", "goes on serving");
      assertThat(rig.get("a")).isEqualTo("one");
      out.write(next, next.length / 2, next.length - next.length / 2);
    }
    eventually(() -> rig.get("a").equals("two"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "plugin.function(\"get\", \"INT -> STR\", (c, a) -> null);",
        "plugin.function(\"get\", \"-> STR ?\", (c, a) -> null);"
      })
  void anUpgradeThatDropsOrNarrowsAUsedFunctionIsRefused(String definitions) {
    rig.drop("a.jar", answering("a", "one"));
    rig.drop("b.jar", relaying("b", "a"));
    Host host = rig.start();

    rig.drop("a.jar", JarBuilder.plugin("a", definitions));
    host.rescan();

    rig.assertState("a", PluginState.FAILED, "b (b.jar) would fail", "a.get", "goes on serving");
    assertThat(rig.get("b")).isEqualTo("one");
    assertThat(host.rescan()).isEmpty();
    assertThat(rig.warnings).hasSize(1);
  }

  @Test
  void optionalUsersAndTheApplicationAreProtectedToo() {
    rig.drop("a.jar", answering("a", "one"));
    rig.drop("c.jar", answering("c", "one"));
    Host host = rig.start(plugin -> plugin.name("b").use("a.get", "-> STR").optional());
    FunctionHandle handle = host.use("c.get", "-> STR");

    rig.drop("a.jar", JarBuilder.plugin("a", ""));
    rig.drop("c.jar", JarBuilder.plugin("c", ""));
    host.rescan();

    rig.assertState("a", PluginState.FAILED, "b (class path) needs a.get");
    rig.assertState("c", PluginState.FAILED, "the application needs c.get");
    assertThat(handle.call(host)).hasToString("one");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "static { boom(); }",
        "public void initialize(Context c) { boom(); }",
        "public void start(Context c) { c.spawn(\"never\", p -> boom()); boom(); }"
      })
  void theOldVersionGoesOnWhenTheNewOneFailsEvenIfItsFileHasGone(String member) throws IOException {
    Path old = rig.drop("a-1.0.jar", answering("a", "one"));
    Host host = rig.start();

    Files.delete(old);
    rig.drop(
        "a-2.0.jar",
        answering("a", "two", "", member + " static void boom() { throw new Error(\"boom\"); }"));
    rig.drop("c.jar", answering("c", "new"));
    host.rescan();

    assertThat(List.of(rig.get("a"), rig.get("c"))).containsExactly("one", "new");
    rig.assertState("a-2.0.jar", PluginState.FAILED, "boom");
    assertThat(host.processes()).isEmpty();
    assertThat(rig.warnings).hasSize(1);
  }

  @Test
  void jarsThatChangeTogetherAreAppliedTogetherOrNotAtAll() throws IOException {
    rig.drop("a.jar", answering("a", "one"));
    rig.drop("b.jar", relaying("b", "a"));
    Host host = rig.start();

    rig.drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            "plugin.function(\"twice\", \"INT -> INT\", (c, a) -> Value.of(2 *"
                + " a.get(0).asLong()));"));
    Files.writeString(rig.folder.resolve("b.jar"), "broken");
    host.rescan();
    assertThat(rig.get("b")).isEqualTo("one");

    rig.drop(
        "b.jar",
        JarBuilder.plugin(
            "b",
            "FunctionHandle h = plugin.use(\"a.twice\", \"INT -> INT\"); plugin.function(\"get\","
                + " \"-> STR\", (c, a) -> Value.of(\"\" + h.call(c, Value.of(21))));"));
    host.rescan();
    assertThat(rig.get("b")).isEqualTo("42");
  }

  @Test
  void aResourceReadByUrlIsReadAnewAndLeavesNoFileOpen() throws IOException {
    JarBuilder jar =
        JarBuilder.plugin(
            "a",
            "plugin.function(\"get\", \"-> STR\", (c, a) -> { try (var in ="
                + " Main.class.getResource(\"/r\").openStream()) { return Value.of(new"
                + " String(in.readAllBytes())); } });");
    rig.drop("a.jar", jar.resource("r", "one"));
    Host host = rig.start();
    assertThat(rig.get("a")).isEqualTo("one");

    rig.drop("a.jar", jar.resource("r", "two"));
    host.rescan();
    assertThat(rig.get("a")).isEqualTo("two");
    assertThat(Soak.openFiles()).anyMatch(file -> file.contains("mortise-copies"));
    host.close();

    assertThat(Soak.openFiles())
        .noneMatch(file -> file.contains("mortise-copies") || file.startsWith(rig.root.toString()));
  }

  @Test
  void stateIsHandedOverAndOldObjectsSayThatTheyAreOld() {
    JarBuilder jar =
        JarBuilder.plugin(
            "a",
            """
            StructureType<Main> s = plugin.structure("s", Main.class);
            PluginType<Main> t = plugin.type("t", Main.class);
            plugin.function("count", "-> INT", (c, a) -> Value.of(++count));
            plugin.function("make", "BLN -> [ a.t $a.s ]", (c, a) -> a.get(0).asBoolean() ? s.wrap(this) : t.wrap(this));
            plugin.function("unwrap", ". -> INT", (c, a) -> Value.of((a.get(0) instanceof Structure ? s.unwrap(a.get(0)) : t.unwrap(a.get(0))).count));
            plugin.function("cast", ". -> INT", (c, a) -> Value.of(a.get(0).as(Main.class).count));
            """,
            """
            long count;
            public void initialize(Context c) { count = c.inherited().map(Value::asLong).orElse(0L); }
            public Value handOver(Context c) { return Value.of(count); }
            """);
    rig.drop("a.jar", jar);
    Host host = rig.start();
    host.call("a.count");
    List<Parameter> old =
        List.of(host.call("a.make", Value.of(true)), host.call("a.make", Value.of(false)));

    rig.drop("a.jar", jar.resource("edition", "2"));
    host.rescan();

    assertThat(host.call("a.count").asLong()).isEqualTo(2);
    for (Parameter object : old) {
      assertFailure(
          () -> host.call("a.unwrap", object),
          "version of plugin a that has stopped or been replaced");
      assertFailure(
          () -> host.call("a.cast", object),
          "version of plugin a that has stopped or been replaced");
    }
  }

  @Test
  void aHandOverThatFailsKeepsTheOldVersion() {
    rig.drop(
        "a.jar",
        answering(
            "a",
            "one",
            "",
            "public Value handOver(Context c) { throw new IllegalStateException(\"busy\"); }"));
    Host host = rig.start();

    rig.drop("a.jar", answering("a", "two"));
    host.rescan();
    rig.assertState("a", PluginState.FAILED, "handOver", "busy");
    assertThat(rig.get("a")).isEqualTo("one");

    host.disable("a");
    host.enable("a");
    assertThat(rig.get("a")).isEqualTo("two");
  }

  @Test
  void anExtensionFollowsItsPlugin() {
    Function<String, JarBuilder> version =
        answer ->
            new JarBuilder()
                .service(Greeting.class.getName(), "e.Hi")
                .source(
                    "e.Hi",
                    "public class Hi implements dev.mortise.host.spi.Greeting { public String"
                        + " greet() { return \""
                        + answer
                        + "\"; } }");
    rig.drop("hi.jar", version.apply("one"));
    Host host = rig.start(rig.builder().share("dev.mortise.host.spi"));
    Greeting greeting = host.extensions(Greeting.class).get(0);
    assertThat(greeting.greet()).isEqualTo("one");

    rig.drop("hi.jar", version.apply("two"));
    host.rescan();
    assertThat(host.findLeaks()).isEmpty();
    assertThat(greeting.greet()).isEqualTo("two");

    host.unload("hi");
    assertFailure(greeting::greet, "has gone with plugin hi");
  }

  @Test
  void pluginsAreLoadedUnloadedDisabledAndEnabledByNameAndListenersHearWhy() throws IOException {
    List<String> heard = new ArrayList<>();
    Path jar = answering("a", "one").writeTo(rig.root.resolve("a.jar"));
    rig.drop("b.jar", relaying("b", "a"));
    Host host =
        rig.start(
            rig.builder()
                .onPluginChange(
                    status ->
                        heard.add(
                            status.name()
                                + " "
                                + status.state()
                                + status.reason().map(why -> ": " + why).orElse(""))));
    heard.clear();

    host.load(jar);
    host.disable("a");
    host.enable("a");
    host.unload("a");
    host.rescan();

    assertThat(heard)
        .containsExactly(
            "a ACTIVE",
            "b ACTIVE",
            "b WAITING: needs a, but a (a.jar) is disabled",
            "a DISABLED: the application or its configuration turned it off",
            "a ACTIVE",
            "b ACTIVE",
            "a STOPPED: it was unloaded",
            "b WAITING: needs a.get, but there is no plugin a");
    host.load(jar);
    assertThat(rig.get("b")).isEqualTo("one");
    assertFailure(() -> host.disable("ssn"), "did you mean ssm?");
    assertFailure(() -> host.load(rig.root.resolve("absent.jar")), "absent.jar does not exist");
    Path empty = Files.createDirectory(rig.root.resolve("empty"));
    assertFailure(() -> host.load(empty), "neither a JAR");
  }

  @Test
  void aPluginThatLeavesAThreadOrAThreadLocalValueIsNamed() {
    rig.drop("clean.jar", answering("clean", "x"));
    rig.drop(
        "local.jar",
        JarBuilder.plugin(
            "local",
            "plugin.function(\"get\", \"-> STR\", (c, a) -> { HELD.set(this); return"
                + " Value.of(\"x\"); });",
            "static final ThreadLocal<Object> HELD = new ThreadLocal<>();"));
    rig.drop(
        "thread.jar",
        JarBuilder.plugin(
            "thread",
            "",
            "public void start(Context c) { new Thread(() -> { while (!Thread.interrupted())"
                + " java.util.concurrent.locks.LockSupport.park(); }, \"stray\").start(); }"));
    Host host = rig.start();
    rig.get("clean");
    rig.get("local");

    List.of("clean", "local", "thread").forEach(host::unload);

    assertThat(rig.warnings)
        .singleElement()
        .asString()
        .contains("thread (thread.jar) has left thread 'stray'");
    assertThat(host.findLeaks()).containsExactly("local (local.jar)", "thread (thread.jar)");
    Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("stray"))
        .forEach(Thread::interrupt);
    eventually(() -> host.findLeaks().size() == 1);
  }

  @Test
  void aShortSoakLosesNothingAndStaysFlat() {
    Child.Result result = Child.java(rig.root, List.of(), Soak.class, "120").finish();

    assertThat(result.exitCode()).as("%s", result).isZero();
    assertThat(result.out()).contains("120 swaps");
  }
}
