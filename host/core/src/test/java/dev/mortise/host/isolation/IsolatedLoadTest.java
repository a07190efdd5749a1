package dev.mortise.host.isolation;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.Plugin;
import dev.mortise.api.Step;
import dev.mortise.api.value.Parameter;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.isolation.spi.Greeter;
import dev.mortise.host.isolation.spi.Visitor;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.settings.Isolation;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What an isolated folder loads, refuses and can be told, and how its plugins meet processes. */
class IsolatedLoadTest {
  @RegisterExtension final Rig rig = new Rig();

  private HostBuilder builder() {
    return rig.builder().isolatedFolder(rig.folder);
  }

  @Test
  void whatCannotCrossIsRefusedWithTheReason() {
    rig.drop("exporter.jar", Rig.answering("a", "").attribute("Mortise-Exports", "p.a"));
    rig.drop(
        "importer.jar", Rig.answering("a", "").attribute("Mortise-Imports", "dev.mortise.ssm"));
    rig.drop(
        "boss.jar", JarBuilder.plugin("boss", "plugin.scheduler(\"mine\", (c, control) -> null);"));

    rig.start(builder());

    rig.assertState(
        "exporter.jar", PluginState.FAILED, "exports the package p.a", "ordinary plugin folder");
    rig.assertState("importer.jar", PluginState.FAILED, "imports the package dev.mortise.ssm");
    rig.assertState("boss", PluginState.FAILED, "defines the scheduler mine", "cannot be isolated");
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void aConfigureThatExitsOrThrowsFailsOnlyItsPlugin() {
    rig.drop("quitter.jar", JarBuilder.plugin("quitter", "System.exit(4);"));
    rig.drop("thrower.jar", JarBuilder.plugin("thrower", "throw new java.io.IOException(\"no\");"));
    rig.drop("unlisted.jar", new JarBuilder().service(Plugin.class.getName(), "p.Missing"));

    rig.start(builder());

    rig.assertState("quitter", PluginState.FAILED, "exit code 4");
    rig.assertState("thrower", PluginState.FAILED, "configure failed: java.io.IOException: no");
    rig.assertState("unlisted", PluginState.FAILED, "p.Missing not found");
  }

  @Test
  void anOptionThatTheJvmRefusesFailsThePluginWithTheJvmsWords() {
    rig.drop("a.jar", Rig.answering("a", ""));

    rig.start(
        rig.builder()
            .isolatedFolder(rig.folder, Isolation.defaults().withJvmOptions(List.of("-Xmx1k"))));

    rig.assertState("a", PluginState.FAILED, "exit code 1", "Too small maximum heap");
  }

  @Test
  void pluginsOfOneJarEachGetAChildWithTheHostsLocaleAndZoneAndNoInput() {
    String source =
        """
        public class %s implements Plugin {
          static int made;
          public void configure(Definitions plugin) {
            made++;
            plugin.name("%s").function("get", "-> STR", (c, a) -> Value.of(
                First.made + Second.made + " " + Locale.getDefault() + " " + Locale.getDefault(Locale.Category.FORMAT)
                    + " " + TimeZone.getDefault().getID() + " " + System.in.read() + " " + System.getProperty("basedir")));
          }
        }
        """;
    rig.drop(
        "both.jar",
        new JarBuilder()
            .source("p.First", source.formatted("First", "first"))
            .source("p.Second", source.formatted("Second", "second"))
            .service(Plugin.class.getName(), "p.First", "p.Second"));
    Locale locale = Locale.getDefault();
    TimeZone zone = TimeZone.getDefault();
    try {
      Locale.setDefault(Locale.GERMAN);
      Locale.setDefault(Locale.Category.FORMAT, Locale.CANADA_FRENCH);
      TimeZone.setDefault(TimeZone.getTimeZone("Asia/Tokyo"));
      rig.start(builder());
    } finally {
      Locale.setDefault(locale);
      TimeZone.setDefault(zone);
    }

    assertThat(List.of(rig.get("first"), rig.get("second")))
        .containsOnly("1 de fr_CA Asia/Tokyo -1 null");
  }

  @Test
  void whatOnlyTheHostsJvmHasIsRefusedInWords() {
    rig.drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            """
            StructureType<String> box = plugin.structure("box", String.class);
            PluginException early = new PluginException("none");
            try { box.wrap(""); } catch (PluginException e) { early = e; }
            PluginException refusal = early;
            plugin.function("early", "", (c, a) -> { throw refusal; });
            plugin.function("policy", "", (c, a) -> { c.defaultScheduler().policy(Object.class); return null; });
            plugin.function("visitors", "", (c, a) -> { c.extensions(%s.class); return null; });
            """
                .formatted(Visitor.class.getName())));

    rig.start(builder().share(Visitor.class.getPackageName()));

    assertFailure(() -> rig.host.call("a.early"), "only from initialize on");
    assertFailure(() -> rig.host.call("a.policy"), "cannot reach a scheduler's policy");
    assertFailure(() -> rig.host.call("a.visitors"), "Visitor.visit", "cannot cross by value");
  }

  @Test
  void aConfigureThatNeverReturnsLeavesNoJvm() {
    rig.drop("stuck.jar", JarBuilder.plugin("stuck", "while (true) {}"));

    rig.start(builder().limit(Limit.LIFECYCLE_MILLIS, 500));

    rig.assertState("stuck", PluginState.FAILED, "lifecycleMillis");
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void childrenConfigureSideBySideAndCheckLeavesNone() {
    for (String name : new String[] {"a", "b"}) {
      rig.drop(
          name + ".jar",
          JarBuilder.plugin(
              name,
              """
              java.io.File meeting = new java.io.File("%s");
              new java.io.File(meeting, "%s").mkdirs();
              while (meeting.list().length < 2) Thread.sleep(1);
              """
                  .formatted(rig.root.resolve("meeting"), name)));
    }

    assertThat(builder().check()).map(PluginStatus::state).containsOnly(PluginState.ACTIVE);
    assertThat(ProcessHandle.current().children()).isEmpty();
  }

  @Test
  void aJarOfExtensionsOffersThoseThatCrossAndNamesTheOthers() {
    rig.drop(
        "hello-2.jar",
        new JarBuilder()
            .source(
                "p.Both",
                "public class Both implements %s, %s { public void visit(Thread t) {} public String greet(Guest g) { return \"hi\"; } }"
                    .formatted(Greeter.class.getName(), Visitor.class.getName()))
            .service(Greeter.class.getName(), "p.Both")
            .service(Visitor.class.getName(), "p.Both"));
    rig.start(builder().share(Greeter.class.getPackageName()));

    assertThat(rig.host.extensions(Greeter.class))
        .map(it -> it.greet(new Greeter.Guest("", 0)))
        .containsExactly("hi");
    assertThat(rig.host.extensions(Visitor.class)).isEmpty();
    rig.awaitWarning("hello 2", "Visitor.visit", "java.lang.Thread cannot cross by value");
  }

  @Test
  void aFolderOfJarsRunsWithItsLibrariesAndTheFilesSettings() throws IOException {
    Path library =
        new JarBuilder()
            .source(
                "lib.Words",
                "public class Words { public static String of() { return"
                    + " System.getProperty(\"word\"); } }")
            .writeTo(rig.root.resolve("apart/a/lib/words.jar"));
    JarBuilder.plugin(
            "a",
            "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(lib.Words.of() +"
                + " (Runtime.getRuntime().maxMemory() <= 40 << 20)));")
        .against(library)
        .writeTo(rig.root.resolve("apart/a/a.jar"));
    Path file =
        Files.writeString(
            rig.root.resolve("mortise.json"),
            """
            {"version": 2, "isolated": [{"folder": "apart", "heap": "40m", "callMillis": 30000, "jvmOptions": ["-Dword=two words "]}]}
            """);

    rig.start(rig.builder().config(file));

    assertThat(rig.get("a")).isEqualTo("two words true");
  }

  @Test
  void aModulesProviderRunsWithTheJdbcDriverThatIsNestedInItsJar() throws IOException {
    rig.drop(
        "db.jar",
        JarBuilder.plugin(
                "db",
                """
                plugin.function("get", "-> STR", (c, a) -> {
                  try (var connection = java.sql.DriverManager.getConnection("jdbc:h2:mem:")) {
                    return Value.of(connection.getMetaData().getDatabaseProductName());
                  }
                });
                """)
            .omit("META-INF/services/" + Plugin.class.getName())
            .source(
                "p.db.Factory",
                "public class Factory { public static Plugin provider() { return new Main(); } }")
            .source(
                "module-info",
                "module db { requires dev.mortise.api; requires java.sql;"
                    + " provides dev.mortise.api.Plugin with p.db.Factory; }")
            .resource("lib/h2.jar", Files.readAllBytes(Path.of("target/central/h2.jar"))));

    rig.start(builder());

    assertThat(rig.get("db")).isEqualTo("H2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"heap": "64m"}                             | needs a "folder"
          {"folder": "a", "heap": "64"}               | is not a heap size
          {"folder": "a", "callMillis": 0}            | at least 1 ms
          {"folder": "a", "jvmOptions": ["Main"]}     | is not a JVM option
          {"folder": "a", "jvmOptions": ["-jar"]}     | would change what runs
          {"folder": "a", "heep": "64m"}              | heap
          """)
  void aWrongSettingIsRefusedWithItsLine(String entry, String words) throws IOException {
    Path file =
        Files.writeString(
            rig.root.resolve("mortise.json"), "{\"version\": 1,\n\"isolated\": [" + entry + "]}");

    assertThatThrownBy(() -> rig.builder().config(file))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContainingAll("mortise.json", "2", words);
  }

  @ParameterizedTest
  @ValueSource(strings = {"run.roundrobin", "ssm.realtime"})
  void aProcessThatCallsLetsTheOthersRun(String scheduler) {
    rig.drop(
        "slow.jar",
        JarBuilder.plugin(
            "slow",
            """
            CyclicBarrier all = new CyclicBarrier(3);
            plugin.function("meet", "", (c, a) -> { all.await(); return null; });
            """));
    rig.live(builder().defaultScheduler(scheduler));
    CompletableFuture<Parameter> stepped = new CompletableFuture<>();

    rig.context.spawnStepped(
        "stepped",
        process -> {
          stepped.complete(process.call("slow.meet"));
          return Step.done();
        });
    CompletableFuture<Parameter> blocking = rig.host.submit("slow.meet");

    assertThat(result(rig.host.submit("slow.meet")))
        .isEqualTo(result(blocking))
        .isEqualTo(result(stepped));
  }

  @Test
  void aKernelThatWaitsForALockOfACallLetsThatCallGoOn() {
    rig.drop(
        "locks.jar",
        JarBuilder.plugin(
            "locks",
            """
            plugin.function("hold", "-> STR", (c, a) -> {
              CountDownLatch hasTurn = new CountDownLatch(1);
              synchronized (this) {
                c.spawn("rival", p -> { hasTurn.countDown(); synchronized (this) {} });
                hasTurn.await();
                return Value.of(c.currentProcess().orElseThrow().name());
              }
            });
            """));
    rig.start(builder());

    assertThat(result(rig.host.submit("locks.hold"))).hasToString("locks.hold");
    eventually(() -> rig.host.processes().isEmpty());
    assertThat(rig.warnings).isEmpty();
  }
}
