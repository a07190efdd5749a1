package dev.mortise.host.loading;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Each test has a JVM of its own, in which a plugin is the first to use some part of the JDK. */
class FirstUseTest {
  @RegisterExtension final Rig rig = new Rig();

  /** Calls a plugin, unloads it, and then runs the application's own code. */
  public static final class Application {
    private Application() {}

    public static void main(String[] arguments) throws Exception {
      ClassLoader loader = new URLClassLoader(new URL[] {Path.of("app.jar").toUri().toURL()});
      Thread.currentThread().setContextClassLoader(loader);
      try (Host host =
          Host.builder()
              .pluginFolder(Path.of("plugins"))
              .onWarning((message, cause) -> System.out.println("warning: " + message))
              .start()) {
        System.out.println("plugin: " + host.call("first.get").asString());
        host.unload("first");
        System.out.println("leaks: " + host.findLeaks().size());
        Object code = loader.loadClass("app.Code").getConstructor().newInstance();
        System.out.println("application: " + ((Callable<?>) code).call());
      }
    }
  }

  private static JarBuilder plugin(String statements) {
    return JarBuilder.plugin(
        "first",
        "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(String.valueOf(get())));",
        "static Object get() throws Exception { " + statements + " }");
  }

  private static JarBuilder application(String statements) {
    return new JarBuilder()
        .source(
            "app.Code",
            "public class Code implements Callable<Object> { public Object call() throws Exception"
                + " { "
                + statements
                + " } }");
  }

  private List<String> run(JarBuilder plugin, JarBuilder application, String... options) {
    rig.drop("first/first.jar", plugin);
    application.writeTo(rig.root.resolve("app.jar"));
    Child.Result result = Child.java(rig.root, List.of(options), Application.class).finish();
    assertThat(result.exitCode()).as("%s", result).isZero();
    return result.out().lines().toList();
  }

  private static JarBuilder withTranscoder(JarBuilder jar, String name) {
    return jar.source(
            name + ".Spi",
            """
            public class Spi extends javax.imageio.spi.ImageTranscoderSpi {
              public String getDescription(Locale locale) { return getClass().getPackageName(); }
              public String getReaderServiceProviderName() { return ""; }
              public String getWriterServiceProviderName() { return ""; }
              public javax.imageio.ImageTranscoder createTranscoderInstance() { return null; } }
            """)
        .service("javax.imageio.spi.ImageTranscoderSpi", name + ".Spi");
  }

  @Test
  void aPluginFindsTheJdksProvidersAndSoDoesTheApplicationAfterIt() {
    String find =
        """
        return java.util.random.RandomGenerator.getDefault().nextInt(1) + " "
            + ServiceLoader.load(javax.tools.JavaCompiler.class).findFirst().isPresent();
        """;

    assertThat(run(plugin(find), application(find)))
        .containsExactly("plugin: 0 true", "leaks: 0", "application: 0 true");
  }

  @Test
  void theThreadsBehindTimeoutsAndPreferencesDoNotKeepThePlugin() {
    JarBuilder plugin =
        plugin(
            """
            java.util.prefs.Preferences.userRoot();
            return new CompletableFuture<>().completeOnTimeout("late", 1, TimeUnit.MILLISECONDS).get();
            """);

    assertThat(run(plugin, application("return 1;"), "-Djava.util.prefs.userRoot=" + rig.root))
        .containsExactly("plugin: late", "leaks: 0", "application: 1");
  }

  @Test
  void sqliteIsNotBlamedForTheProcessReaper() throws IOException {
    Files.copy(
        Path.of("target/central/sqlite-jdbc.jar"),
        Files.createDirectory(rig.folder.resolve("first")).resolve("sqlite.jar"));
    JarBuilder plugin =
        plugin(
            """
            try (var connection = java.sql.DriverManager.getConnection("jdbc:sqlite::memory:")) {
              return connection.getMetaData().getDatabaseProductName(); }
            """);
    JarBuilder application =
        application(
            """
            return Thread.getAllStackTraces().keySet().stream().map(Thread::getContextClassLoader)
                .anyMatch(loader -> loader != null && "first".equals(loader.getName()));
            """);

    assertThat(run(plugin, application))
        .contains("plugin: SQLite", "application: false")
        .noneMatch(line -> line.startsWith("warning"));
  }

  @Test
  void theApplicationKeepsItsJdbcDriverWhenAPluginAsksFirst() throws IOException {
    Files.copy(Path.of("target/central/h2.jar"), rig.root.resolve("h2.jar"));
    String count = "return java.sql.DriverManager.drivers().count();";

    assertThat(run(plugin(count), application(count).attribute("Class-Path", "h2.jar")))
        .containsExactly("plugin: 0", "leaks: 0", "application: 1");
  }

  @Test
  void imageIoHasTheApplicationsProvidersAndAPluginsWhileItIsLoaded() {
    String list =
        """
        Set<String> names = new TreeSet<>();
        javax.imageio.spi.IIORegistry.getDefaultInstance()
            .getServiceProviders(javax.imageio.spi.ImageTranscoderSpi.class, false)
            .forEachRemaining(provider -> names.add(provider.getDescription(null)));
        return names;
        """;

    assertThat(run(withTranscoder(plugin(list), "own"), withTranscoder(application(list), "app")))
        .containsExactly("plugin: [app, own]", "leaks: 0", "application: [app]");
  }

  @Test
  void aPluginsRandomGeneratorIsNamedAndKeptFromTheApplication() {
    String find =
        "return java.util.random.RandomGeneratorFactory.all().anyMatch(factory ->"
            + " factory.name().equals(\"Four\"));";
    JarBuilder plugin =
        plugin(find)
            .source(
                "own.Four",
                "public class Four implements java.util.random.RandomGenerator { public long"
                    + " nextLong() { return 4; } }")
            .service("java.util.random.RandomGenerator", "own.Four");

    assertThat(run(plugin, application(find)))
        .endsWith("plugin: false", "leaks: 0", "application: false")
        .anyMatch(line -> line.startsWith("warning: first provides java.util.random."));
  }

  @Test
  void aPluginsShutdownHookRunsAtExit() {
    JarBuilder plugin =
        plugin(
            "Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println(\"hook\")));"
                + " return 1;");

    assertThat(run(plugin, application("return 1;")))
        .containsExactly("plugin: 1", "leaks: 1", "application: 1", "hook");
  }

  @Test
  void registriesAreClearedOnAJdkWithoutItsOptionalModules() {
    JarBuilder plugin =
        plugin(
            """
            new CompletableFuture<>().completeOnTimeout("", 1, TimeUnit.MILLISECONDS).get();
            java.net.Authenticator.setDefault(new java.net.Authenticator() {});
            return java.security.Security.addProvider(new java.security.Provider("own", "1", "") {}) > 0;
            """);

    assertThat(
            run(
                withTranscoder(plugin, "own"),
                application("return java.security.Security.getProvider(\"own\");"),
                "--limit-modules=java.base,java.management"))
        .containsExactly("plugin: true", "leaks: 0", "application: null");
  }

  @Test
  void noRegistryIsLoadedForAPluginThatUsesNone() {
    assertThat(run(plugin("return 1;"), application("return 1;"), "-verbose:class"))
        .anyMatch(line -> line.contains("loading.JdkClassLoader "))
        .noneMatch(
            line ->
                line.matches(
                    ".* (\\S+\\.loading\\.(FirstUse|Registrations|JdkRegistry|JdkDefault)"
                        + "|javax\\.imageio\\S+|java\\.sql\\S+|java\\.beans\\S+) .*"));
  }
}
