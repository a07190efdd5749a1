package dev.mortise.host.lifecycle;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One JAR's trouble, and the plugins that must not feel it. */
class CollateralTest {
  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder versioned(String name, String version) {
    return answering(name, version, "plugin.version(\"" + version + "\");", "");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aClassPathIsReadOnlyThroughItsPinnedCopies(boolean absolute) {
    Function<String, JarBuilder> library = text -> new JarBuilder().resource("r", text);
    Path original = library.apply("pinned").writeTo(rig.root.resolve("libs/l.jar"));
    rig.drop(
        "a.jar",
        JarBuilder.plugin(
                "a",
                """
                plugin.function("get", "-> STR", (c, a) -> Value.of(Collections.list(Main.class.getClassLoader().getResources("r")).size() + new String(Main.class.getResourceAsStream("/r").readAllBytes())));
                """)
            .attribute("Class-Path", ". " + (absolute ? original.toString() : "../libs/l.jar")));
    Path lock = rig.root.resolve("mortise.lock");
    rig.builder().writeLockFile(lock);
    rig.start(rig.builder().lockFile(lock));

    library.apply("swapped").writeTo(original);

    assertThat(rig.get("a")).isEqualTo("1pinned");
  }

  @Test
  void aUsersProcessCannotReachTheOldVersionAfterItsHandOver() {
    JarBuilder counter =
        JarBuilder.plugin(
            "k",
            "plugin.type(\"t\", String.class); plugin.function(\"next\", \"-> INT\", (c, a) ->"
                + " Value.of(++count));",
            "long count; public void initialize(Context c) { count ="
                + " c.inherited().map(Value::asLong).orElse(0L); } public Value handOver(Context c)"
                + " { return Value.of(count); }");
    rig.drop("k.jar", counter);
    AtomicLong calls = new AtomicLong();
    Host host =
        rig.start(
            new Plugin() {
              @Override
              public void configure(Definitions plugin) {
                plugin.name("u").use("k.next", "-> INT");
              }

              @Override
              public void start(Context context) {
                context.spawn(
                    "caller",
                    process -> {
                      while (true) {
                        assertThat(process.call("k.next").asLong())
                            .isEqualTo(calls.incrementAndGet());
                        process.checkpoint();
                      }
                    });
              }
            });

    for (int i = 0; i < 10; i++) {
      rig.drop("k.jar", counter.resource("edition", "" + i));
      host.rescan();
      long before = calls.get();
      eventually(() -> calls.get() > before + 1 || !rig.warnings.isEmpty());
    }

    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void anOptionalProviderDoesNotLeaveBetweenTheCheckAndTheCall() {
    rig.drop("a.jar", answering("a", "here"));
    Host host =
        rig.start(
            plugin -> {
              FunctionHandle optional = plugin.name("b").use("a.get", "-> STR").optional();
              plugin.function(
                  "get",
                  "-> STR",
                  (context, args) ->
                      optional.isPresent() ? optional.call(context) : Value.of("absent"));
            });
    CompletableFuture<Void> changes =
        CompletableFuture.runAsync(
            () ->
                IntStream.range(0, 20)
                    .forEach(
                        i -> {
                          host.disable("a");
                          host.enable("a");
                        }));

    while (!changes.isDone()) {
      assertThat(rig.get("b")).isIn("here", "absent");
    }
    changes.join();
  }

  @Test
  void aJarThatTheLockRefusesStopsNothingWithItsManifest() {
    rig.drop("a.jar", answering("a", "fine").attribute("Mortise-Imports", "dev.mortise.ssm"));
    rig.drop("ext.jar", new JarBuilder().service("some.Service", "some.Provider"));
    Path lock = rig.root.resolve("mortise.lock");
    rig.builder().writeLockFile(lock);
    Host host = rig.start(rig.builder().lockFile(lock));

    rig.drop(
        "stray.jar",
        new JarBuilder()
            .attribute("Mortise-Exports", "dev.mortise.ssm")
            .attribute("Class-Path", "ext.jar"));

    assertThat(host.rescan()).extracting(PluginStatus::name).containsExactly("stray");
  }

  @Test
  void anUpgradeThatWouldFormACycleOrFailAnIndirectImporterIsRefused() {
    rig.drop("a-1.jar", versioned("a", "1").attribute("Mortise-Exports", "xa"));
    rig.drop(
        "b.jar",
        answering("b", "fine")
            .attribute("Mortise-Imports", "xa")
            .attribute("Mortise-Exports", "xb"));
    rig.drop(
        "c.jar",
        answering(
                "c",
                "fine",
                "plugin.use(\"a.get\", \"\");",
                "public void start(Context c) { if (c.call(\"a.get\").asString().equals(\"3\"))"
                    + " throw new Error(); }")
            .attribute("Mortise-Imports", "xb"));
    Host host = rig.start();

    rig.drop(
        "a-2.jar",
        versioned("a", "2").attribute("Mortise-Exports", "xa").attribute("Mortise-Imports", "xb"));
    host.rescan();
    assertThat(List.of(rig.get("a"), rig.get("b"), rig.get("c")))
        .containsExactly("1", "fine", "fine");
    rig.drop("a-2.jar", versioned("a", "3").attribute("Mortise-Exports", "xa"));
    host.rescan();
    assertThat(List.of(rig.get("a"), rig.get("b"), rig.get("c")))
        .containsExactly("1", "fine", "fine");
  }

  @Test
  void aHalfCopiedJarCausesNoDowngradeAndItsPluginCanStillBeUnloaded() throws IOException {
    rig.drop("old.jar", versioned("a", "1"));
    Path jar = rig.drop("new.jar", versioned("a", "2"));
    Host host = rig.start();

    Files.writeString(jar, "half");
    host.rescan();
    assertThat(rig.get("a")).isEqualTo("2");

    host.unload("a");
    assertThat(host.hasFunction("a.get")).isFalse();
  }

  @Test
  void aLargeShadedUpgradeThatLostItsServiceFileIsRefused() {
    rig.drop("a.jar", answering("a", "one"));
    Host host = rig.start();
    JarBuilder shaded =
        answering("a", "two")
            .omit("META-INF/services/dev.mortise.api.Plugin")
            .service("some.Codec", "some.Impl");
    IntStream.range(0, 100).forEach(i -> shaded.resource("lib/C" + i + ".class", new byte[9]));

    rig.drop("a.jar", shaded);
    host.rescan();

    assertThat(rig.get("a")).isEqualTo("one");
    rig.assertState("a.jar", PluginState.FAILED, "merge service files");
  }

  @Test
  void namesMadeFromFilesDisplaceNothing() throws IOException {
    rig.drop("real.jar", versioned("tax", "1"));
    for (String file :
        List.of(
            "tax-2024-rates.jar", "tax-9.jar", "acme-3ds.jar", "acme-2fa.jar", "甲.jar", "乙.jar")) {
      rig.drop(file, new JarBuilder().service("some.Service", "some.Provider"));
    }
    Files.createSymbolicLink(
        Files.createDirectory(rig.folder.resolve("loop")).resolve("lib"), Path.of("lib"));

    assertThat(rig.start().plugins())
        .filteredOn(plugin -> plugin.state() != PluginState.ACTIVE)
        .map(plugin -> plugin.file().orElseThrow().getFileName().toString())
        .containsExactly("loop", "tax-9.jar");
    assertThat(rig.get("tax")).isEqualTo("1");
  }

  @Test
  void twoEntriesOfOneNameAndTwoProvidersWithOneFaultHideNothing() throws IOException {
    Host host = rig.start();
    byte[] bytes =
        answering("a", "fine")
            .resource("LICENSE-1", "one")
            .resource("LICENSE-2", "other")
            .source("e.Base", "public class Base implements Runnable { public void run() {} }")
            .omit("e/Base.class")
            .source("e.A", "public class A extends Base {}")
            .source("e.B", "public class B extends Base {}")
            .source("e.C", "public class C implements Runnable { public void run() {} }")
            .service("java.lang.Runnable", "e.A", "e.B", "e.C")
            .bytes();
    Files.writeString(
        rig.folder.resolve("a.jar"),
        new String(bytes, StandardCharsets.ISO_8859_1).replace("LICENSE-2", "LICENSE-1"),
        StandardCharsets.ISO_8859_1);

    host.rescan();

    assertThat(host.extensions(Runnable.class)).hasSize(1);
  }

  @Test
  void aSlowCallHoldsBackOnlyItsOwnUpgradeWhichTheWatcherTriesAgain() {
    CountDownLatch open = new CountDownLatch(1);
    rig.drop(
        "a.jar",
        answering(
            "a", "one", "plugin.function(\"slow\", \"\", (c, a) -> c.call(\"gate.pass\"));", ""));
    rig.drop("b.jar", answering("b", "one"));
    Host host =
        rig.start(
            rig.builder(
                    plugin ->
                        plugin
                            .name("gate")
                            .function(
                                "pass",
                                "",
                                (context, args) -> {
                                  context.await(
                                      context.offload(() -> open.await(1, TimeUnit.DAYS)));
                                  return null;
                                }))
                .watch(true)
                .limit(Limit.DRAIN_MILLIS, 50));
    CompletableFuture<Parameter> slow = host.submit("a.slow");
    eventually(() -> host.processes().get(0).state() == ProcessState.WAITING);

    rig.drop("a.jar", answering("a", "two"));
    rig.drop("b.jar", answering("b", "two"));
    rig.awaitWarning("still in a.slow");
    eventually(() -> rig.get("b").equals("two"));
    open.countDown();

    assertThat(slow.join()).isEqualTo(Value.NOTHING);
    eventually(() -> rig.get("a").equals("two"));
  }

  @Test
  void callsDoNotWaitForTheStartOfAnUnrelatedNewcomer() {
    rig.drop("a.jar", answering("a", "one"));
    Host host =
        rig.start(
            plugin ->
                plugin
                    .name("probe")
                    .function(
                        "call",
                        "-> STR",
                        (context, args) ->
                            CompletableFuture.supplyAsync(() -> context.call("a.get"))
                                .get(20, TimeUnit.SECONDS)));

    rig.drop("a.jar", answering("a", "two"));
    rig.drop(
        "z.jar",
        answering("z", "new", "", "public void start(Context c) { c.call(\"probe.call\"); }"));
    host.rescan();

    assertThat(List.of(rig.get("a"), rig.get("z"))).containsExactly("two", "new");
  }

  @Test
  void reloadGoesOnAfterACleanerHasTakenThePrivateFolder() throws IOException {
    rig.drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            "plugin.function(\"get\", \"-> STR\", (c, a) ->"
                + " Value.of(Main.class.getProtectionDomain().getCodeSource().getLocation().getPath()));"));
    Host host = rig.start();
    MoreFiles.deleteRecursively(Path.of(rig.get("a")).getParent());

    rig.drop("a.jar", answering("a", "two"));
    host.rescan();

    assertThat(rig.get("a")).isEqualTo("two");
  }
}
