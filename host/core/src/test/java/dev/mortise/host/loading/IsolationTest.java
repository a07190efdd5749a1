package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Splitter;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.spi.Greeting;
import dev.mortise.host.status.PluginState;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class IsolationTest {
  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder exporter(String name, String answer) {
    return JarBuilder.plugin(
            name,
            "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(new"
                + " shared.Thing().toString()));")
        .source(
            "shared.Thing",
            "public class Thing { public String toString() { return \"" + answer + "\"; } }")
        .attribute("Mortise-Exports", "shared");
  }

  private JarBuilder importer(Path exporter) {
    return JarBuilder.plugin(
            "b",
            "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(thing.toString()));",
            "final shared.Thing thing = new shared.Thing();")
        .against(exporter)
        .attribute("Mortise-Imports", "shared");
  }

  @Test
  void eachPluginHasItsOwnCopyOfALibraryThatTheHostHasToo() {
    for (String name : List.of("a", "b")) {
      Path library =
          rig.drop(
              name + "/lib/guava.jar",
              new JarBuilder()
                  .source(
                      "com.google.common.base.Strings",
                      "public class Strings implements Runnable { public void run() {} public"
                          + " static String whose() { return \""
                          + name
                          + "\"; } }")
                  .resource("version.txt", name)
                  .service("java.lang.Runnable", "com.google.common.base.Strings"));
      rig.drop(
          name + "/main.jar",
          JarBuilder.plugin(
                  name,
                  """
                  plugin.function("get", "-> STR", (c, a) -> Value.of(com.google.common.base.Strings.whose()
                      + new String(Main.class.getResourceAsStream("/version.txt").readAllBytes()) + ServiceLoader.load(Runnable.class).stream().count()));
                  """)
              .against(library));
    }
    rig.start();

    assertThat(List.of(rig.get("a"), rig.get("b"))).containsExactly("aa1", "bb1");
  }

  @Test
  void aPluginSeesTheWholeJdkAndNothingOfTheHost() {
    rig.drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            """
            plugin.function("sees", "STR -> BLN", (c, a) -> {
              boolean resource = Main.class.getResource("/" + a.get(0).asString().replace('.', '/') + ".class") != null;
              try { Class.forName(a.get(0).asString()); return Value.of(true); } catch (ClassNotFoundException e) { return Value.of(resource); } });
            """));
    Host host = rig.start();
    Predicate<String> sees = name -> host.call("a.sees", Value.of(name)).asBoolean();

    assertThat(
            List.of(
                "java.sql.Driver",
                "javax.sql.DataSource",
                "org.w3c.dom.Node",
                "com.sun.source.tree.Tree",
                "com.sun.net.httpserver.HttpServer"))
        .allMatch(sees);
    assertThat(
            List.of(
                "com.google.common.base.Strings",
                "com.fasterxml.jackson.core.JsonParser",
                "dev.mortise.host.Host",
                "dev.mortise.ssm.Ssm"))
        .noneMatch(sees);
  }

  @Test
  void theContextClassLoaderIsThePluginsInEveryKindOfCallback() {
    rig.drop(
        "a.jar",
        JarBuilder.plugin(
                "a",
                """
                see("configure");
                StructureType<String> s = plugin.structure("s", String.class).copier(x -> see("copy")).deleter(x -> see("delete"));
                PluginType<String> t = plugin.type("t", String.class).parser(x -> see("parse")).printer(x -> see("print"));
                plugin.scheduler("sched", (c, control) -> { see("factory"); return (p, state) -> { see("schedule"); control.run(p); }; });
                plugin.sequencer("seq", () -> new Sequencer() {
                  Kernel only;
                  public boolean attach(Kernel k, List<Parameter> p) { only = k; return true; }
                  public boolean detach(Kernel k, List<Parameter> p) { only = null; return true; }
                  public Optional<Kernel> current() { see("sequence"); return Optional.ofNullable(only); } });
                plugin.function("main", "-> STR", (c, a) -> {
                  see("call"); s.wrap("").copy().release(); t.parse("").toString();
                  c.await(c.offload(() -> see("offload")));
                  c.await(c.spawn("b", p -> see("block")).join());
                  c.await(c.newProcess("s").scheduler(c.scheduler("a.sched")).sequencer("a.seq").kernel(c.newSteppedKernel(p -> { see("step"); return Step.done(); })).start().join());
                  return Value.of(SEEN.toString()); });
                """,
                """
                static final Set<String> SEEN = new ConcurrentSkipListSet<>();
                public Main() { see("construct"); }
                public void initialize(Context c) { see("initialize"); }
                public void start(Context c) { see("start"); }
                public void stop(Context c) { see("stop"); }
                static String see(String where) { ServiceLoader.load(Runnable.class).findFirst().orElseThrow(); SEEN.add(where); return where; }
                """)
            .source(
                "p.a.Ext",
                "public class Ext implements Runnable { public void run() {"
                    + " Main.see(\"extension\"); } }")
            .service("java.lang.Runnable", "p.a.Ext"));
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    Host host = rig.start();

    host.extensions(Runnable.class).forEach(Runnable::run);
    assertThat(host.submit("a.main").join())
        .hasToString(
            "[block, call, configure, construct, copy, delete, extension, factory, initialize,"
                + " offload, parse, print, schedule, sequence, start, step]");
    host.close();

    assertThat(rig.warnings).isEmpty();
    assertThat(Thread.currentThread().getContextClassLoader()).isSameAs(before);
  }

  @Test
  void aProviderOfAnExporterAppearsOnce() {
    Path a =
        rig.drop(
            "a.jar",
            exporter("a", "one")
                .source(
                    "shared.Job", "public class Job implements Runnable { public void run() {} }")
                .service("java.lang.Runnable", "shared.Job"));
    rig.drop("b.jar", importer(a));

    assertThat(rig.start().extensions(Runnable.class)).hasSize(1);
    assertThat(rig.get("b")).isEqualTo("one");
  }

  @Test
  void anImporterRestartsWithItsExporterAndWaitsWithoutIt() throws IOException {
    Path a = rig.drop("a.jar", exporter("a", "one"));
    rig.drop("b.jar", importer(a));
    Host host = rig.start();

    rig.drop("a.jar", exporter("a", "two"));
    host.rescan();
    assertThat(rig.get("b")).isEqualTo("two");

    rig.drop("a.jar", answering("a", "no export"));
    host.rescan();
    assertThat(rig.get("b")).isEqualTo("two");
    rig.assertState("a.jar", PluginState.FAILED, "b (b.jar) would fail");

    Files.delete(a);
    host.rescan();
    rig.assertState("b", PluginState.WAITING, "imports the package shared");
    assertThat(host.findLeaks()).isEmpty();
  }

  @Test
  void anImporterFollowsTheHigherOfTwoVersions() {
    Path a = rig.drop("a1.jar", exporter("a", "one"));
    rig.drop(
        "a2.jar",
        exporter("a", "two")
            .source(
                "p.a.Main",
                "public class Main implements Plugin { public void configure(Definitions p) {"
                    + " p.name(\"a\").version(\"2\"); } }"));
    rig.drop("b.jar", importer(a));
    rig.start();

    assertThat(rig.get("b")).isEqualTo("two");
  }

  @Test
  void twoExportersOfOnePackageAreRefusedUnlessOneAlreadyRuns() {
    rig.drop("a.jar", exporter("a", "one"));
    Host running = rig.start();
    rig.drop("c.jar", exporter("c", "two"));
    running.rescan();
    rig.assertState("a", PluginState.ACTIVE);
    rig.assertState("c", PluginState.FAILED, "a.jar", "c.jar");

    rig.start();
    rig.assertState(
        "a", PluginState.FAILED, "package shared is exported by a (a.jar) and c (c.jar)");
    rig.assertState(
        "c", PluginState.FAILED, "package shared is exported by a (a.jar) and c (c.jar)");
  }

  @Test
  void aCycleOfImportsIsRefusedNamingAllOfIt() {
    for (String pair : List.of("ab", "bc", "ca")) {
      rig.drop(
          pair.charAt(0) + ".jar",
          new JarBuilder()
              .attribute("Mortise-Exports", "x" + pair.charAt(0))
              .attribute("Mortise-Imports", "x" + pair.charAt(1)));
    }
    rig.start();

    for (String name : List.of("a", "b", "c")) {
      rig.assertState(
          name,
          PluginState.FAILED,
          "a.jar imports from b.jar imports from c.jar imports from a.jar");
    }
  }

  @Test
  void twoThreadsLoadClassesThroughTwoPluginsInOppositeOrder() {
    String classes =
        IntStream.range(0, 200)
            .mapToObj(i -> "public static class C" + i + " %1$s {}")
            .collect(joining());
    String load =
        "plugin.function(\"load\", \"STR INT\", (c, a) -> { Class.forName(a.get(0) + \"$C\" +"
            + " a.get(1)); return null; });";
    Path a =
        rig.drop(
            "a.jar",
            JarBuilder.plugin("a", load)
                .source("shared.Base", "public class Base { " + classes.formatted("") + " }")
                .attribute("Mortise-Exports", "shared"));
    rig.drop(
        "b.jar",
        JarBuilder.plugin(
                "b", load, classes.replaceAll("C(\\d+) %1\\$s", "C$1 extends shared.Base.C$1"))
            .against(a)
            .attribute("Mortise-Imports", "shared"));
    Host host = rig.start();

    CompletableFuture<Long> up =
        CompletableFuture.supplyAsync(
            () ->
                IntStream.range(0, 200)
                    .mapToObj(i -> host.call("b.load", Value.of("p.b.Main"), Value.of(i)))
                    .filter(Value.NOTHING::equals)
                    .count());
    for (int i = 199; i >= 0; i--) {
      host.call("a.load", Value.of("shared.Base"), Value.of(i));
      host.call("b.load", Value.of("p.b.Main"), Value.of(i));
    }

    assertThat(up.join()).isEqualTo(200);
  }

  @Test
  void theHostWorksInAChildClassLoader() throws Exception {
    rig.drop("a.jar", answering("a", "fine"));
    List<URL> urls = new ArrayList<>();
    for (String entry :
        Splitter.on(File.pathSeparator).split(System.getProperty("java.class.path"))) {
      urls.add(Path.of(entry).toUri().toURL());
    }
    try (URLClassLoader child =
        new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      assertThat(
              child
                  .loadClass(Embedder.class.getName())
                  .getMethod("run", Path.class)
                  .invoke(null, rig.folder))
          .isEqualTo("fine");
    }
  }

  public static final class Embedder {
    public static String run(Path folder) {
      try (Host host = Host.builder().pluginFolder(folder).start()) {
        return host.submit("a.get").join().asString();
      }
    }
  }

  @Test
  void anExtensionOfATypeThatIsNotSharedSaysWhatToDo() {
    rig.drop(
        "a.jar",
        new JarBuilder()
            .source(
                "e.Hi",
                "public class Hi implements dev.mortise.host.spi.Greeting { public String greet() {"
                    + " return \"hi\"; } }")
            .service(Greeting.class.getName(), "e.Hi"));

    assertThat(rig.start().extensions(Greeting.class)).isEmpty();
    rig.awaitWarning("a.jar", "share or export dev.mortise.host.spi");
  }

  @Test
  void classPathPluginsComeFromTheLoaderThatTheApplicationNames() throws IOException {
    URL jar = answering("a", "fine").writeTo(rig.root.resolve("own.jar")).toUri().toURL();
    try (URLClassLoader application =
        new URLClassLoader(new URL[] {jar}, getClass().getClassLoader())) {
      rig.start(rig.builder().classLoader(application));

      assertThat(rig.get("a")).isEqualTo("fine");
    }
  }

  @Test
  void aForgottenImportIsExplainedAtTheCall() {
    rig.drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            "plugin.function(\"f\", \"\", (c, x) -> { dev.mortise.ssm.Ssm.of(c); return null;"
                + " });"));
    Host host = rig.start();

    assertFailure(() -> host.call("a.f"), "dev/mortise/ssm/Ssm", "Mortise-Imports");
  }

  @Test
  void aBundledCopyOfASchedulersClassesIsExplained() {
    rig.drop(
        "a.jar",
        JarBuilder.plugin(
                "a",
                "plugin.function(\"f\", \"\", (c, x) -> {"
                    + " c.scheduler(\"ssm.simulated\").policy(dev.mortise.ssm.Own.class); return"
                    + " null; });")
            .source("dev.mortise.ssm.Own", "public class Own {}"));
    Host host = rig.start();

    assertFailure(() -> host.call("a.f"), "its own copy of dev.mortise.ssm", "Mortise-Imports");
  }
}
