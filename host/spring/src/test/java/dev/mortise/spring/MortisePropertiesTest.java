package dev.mortise.spring;

import static dev.mortise.spring.TestApplication.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.mortise.api.Health;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

class MortisePropertiesTest {
  @TempDir Path folder;

  @BeforeEach
  void dropPlugin() {
    JarBuilder.plugin(
            "my_db",
            """
            var size = plugin.option("maxSize", Value.of(1), "");
            plugin.function("size", "-> INT", (c, a) -> size.get());
            plugin.function("data", "-> STR", (c, a) -> Value.of(c.dataFolder().toString()));
            plugin.function("mark", "STR INT -> STR", (c, a) -> Value.of(
                java.nio.file.Files.writeString(
                    c.dataFolder().resolve(a.get(0).asString()), a.get(1).toString()).toString()));
            plugin.function("deep", "-> INT", (c, a) -> c.call("my_db.size"));
            """)
        .writeTo(folder.resolve("db.jar"));
  }

  private ConfigurableApplicationContext run(String... properties) {
    return TestApplication.of(folder, HostOnly.class).properties(properties).run();
  }

  private static Parameter call(ApplicationContext context, String function) {
    return context.getBean(Host.class).call(function);
  }

  @ParameterizedTest
  @ValueSource(strings = {"my_db.maxSize", "my-db.max-size", "[my_db].[maxSize]", "mydb.max_size"})
  void anOptionIsSetInAnySpelling(String name) {
    try (var context = run("mortise.options." + name + "=7")) {
      assertThat(call(context, "my_db.size")).isEqualTo(Value.of(7));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"MORTISE_OPTIONS_MYDB_MAXSIZE", "MORTISE_OPTIONS_MY_DB_MAX_SIZE"})
  void anEnvironmentVariableOverridesAFile(String variable) {
    StandardEnvironment environment = new StandardEnvironment();
    String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
    environment
        .getPropertySources()
        .replace(name, new SystemEnvironmentPropertySource(name, Map.of(variable, "9")));

    try (var context =
        TestApplication.of(folder, HostOnly.class)
            .environment(environment)
            .properties("mortise.options.my_db.maxSize=7")
            .run()) {
      assertThat(call(context, "my_db.size")).hasToString("9");
    }
  }

  @Test
  void anOptionThatDoesNotExistStopsTheStart() {
    assertThatThrownBy(() -> run("mortise.options.my_db.maxSise=7"))
        .hasStackTraceContaining("mortise.options: option my_db.maxSise")
        .hasStackTraceContaining("did you mean my_db.maxSize");
  }

  @Test
  void processesStartWithTheirArgumentsAndTheDataFolderIsSet() {
    Path data = folder.resolve(".data");

    try (var unused =
        run(
            "mortise.data=" + data,
            "mortise.processes[0].function=my_db.mark",
            "mortise.processes[0].arguments=12,34")) {
      Path mark = data.resolve("my_db/12");
      eventually(() -> Files.exists(mark) && Files.readString(mark).equals("34"));
    }
  }

  @Test
  void aWrongSettingIsReportedInWords() {
    Throwable failure = catchThrowable(() -> run("mortise.scheduler=run.roundrobbin"));

    assertThat(new HostFailureAnalyzer().analyze(failure).getDescription())
        .contains("The plugin host cannot start", "did you mean run.roundrobin");
  }

  @ParameterizedTest
  @CsvSource({
    "mortise.watch=false, true",
    "mortise.share-logging=false, false",
    "mortise.share-logging=false;mortise.share=org.slf4j, true"
  })
  void aPluginSeesWhatIsShared(String properties, boolean sees) {
    JarBuilder.plugin("logs", "Class.forName(\"org.slf4j.Logger\");")
        .writeTo(folder.resolve("logs.jar"));

    try (var context = run(properties.split(";"))) {
      assertThat(context.getBean(Host.class).health().get("logs").equals(Health.up()))
          .isEqualTo(sees);
    }
  }

  @Test
  void anIsolatedFolderGetsItsSettingsAndRefusesComponents() {
    Path apart = folder.resolve(".apart");
    JarBuilder.plugin(
            "far",
            """
            plugin.function("about", "-> STR", (c, a) -> Value.of(
                System.getProperty("side") + (Runtime.getRuntime().maxMemory() <= 48 << 20)));
            plugin.function("hang", "-> INT", (c, a) -> { while (true) Thread.sleep(100); });
            """)
        .writeTo(apart.resolve("far.jar"));
    new JarBuilder().attribute("Mortise-Components", "p").writeTo(apart.resolve("parts.jar"));

    try (var context =
        run(
            "mortise.isolated[0].folder=" + apart,
            "mortise.isolated[0].heap=48m",
            "mortise.isolated[0].call-millis=1500",
            "mortise.isolated[0].jvm-options=-Dside=far")) {
      assertThat(call(context, "far.about").asString()).isEqualTo("fartrue");
      assertThatThrownBy(() -> call(context, "far.hang")).hasMessageContaining("callMillis");
      assertThat(context.getBean(Host.class).health().get("parts").detail())
          .contains("has Mortise-Components in its manifest, so it cannot be isolated");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "mortise.isolated[0].heap=64m, mortise.isolated[0].folder is missing",
    "mortise.isolated[0].folder=x;mortise.isolated[0].heap=big, mortise.isolated[0]: 'big' is not",
    "mortise.processes[0].scheduler=run.fifo, mortise.processes[0].function is missing"
  })
  void aWrongPropertyIsNamed(String properties, String message) {
    assertThatThrownBy(() -> run(properties.split(";"))).hasStackTraceContaining(message);
  }

  @Test
  void aLimitApplies() {
    try (var context = run("mortise.limits.call-depth=1")) {
      assertThatThrownBy(() -> call(context, "my_db.deep")).hasMessageContaining("limit of 1");
    }
  }

  @Test
  void aDisabledPluginDoesNotRun() {
    try (var context = run("mortise.disabled=my_db")) {
      assertThatThrownBy(() -> call(context, "my_db.size")).hasMessageContaining("disabled");
    }
  }

  @Test
  void aLockFileRefusesWhatItDoesNotPin() throws IOException {
    Path lock = Files.writeString(folder.resolve("x.lock"), "{\"version\": 1, \"sha256\": {}}");

    try (var context = run("mortise.lock=" + lock)) {
      assertThat(context.getBean(Host.class).health().get("db").detail()).contains("not listed");
    }
  }

  @Test
  void watchingFindsANewJar() throws IOException {
    Path aside = Files.move(folder.resolve("db.jar"), folder.resolve(".db.jar"));

    try (var context = run("mortise.watch=true")) {
      Files.move(aside, folder.resolve("db.jar"));

      eventually(() -> context.getBean(Host.class).hasFunction("my_db.size"));
    }
  }

  @Test
  void aCustomizerComesAfterThePropertiesAndThoseAfterTheFile() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("mortise.json"),
            "{\"version\": 2, \"data\": \".own\", \"options\": {\"my_db\": {\"maxSize\": 2}}}");
    String[] properties = {"mortise.config=" + file, "mortise.options.my_db.max-size=3"};

    try (var context = run(properties)) {
      assertThat(call(context, "my_db.data").asString()).contains(".own");
      assertThat(call(context, "my_db.size")).hasToString("3");
    }
    try (var context =
        TestApplication.of(folder, HostOnly.class, Customized.class).properties(properties).run()) {
      assertThat(call(context, "my_db.size")).hasToString("4");
    }
  }

  @Test
  void aListAddsToThatOfTheFile() throws IOException {
    JarBuilder.plugin("other", "").writeTo(folder.resolve("other.jar"));
    Path file =
        Files.writeString(
            folder.resolve("mortise.json"), "{\"version\": 2, \"disabled\": [\"my_db\"]}");

    try (var context = run("mortise.config=" + file, "mortise.disabled=other")) {
      assertThat(context.getBean(Host.class).plugins())
          .filteredOn(status -> status.state() == PluginState.DISABLED)
          .map(PluginStatus::name)
          .containsExactlyInAnyOrder("my_db", "other");
    }
  }

  @ParameterizedTest
  @CsvSource({"${DB_WORD}, sesame", "${env:DB_WORD}, DB_WORD", "${DB_UNSET}, ${DB_UNSET}"})
  void aPlaceholderInAnOptionIsSprings(String written, String value) {
    JarBuilder.plugin(
            "door",
            """
            var word = plugin.option("word", Value.of(""), "");
            plugin.function("say", "-> STR", (c, a) -> word.get());
            """)
        .writeTo(folder.resolve("door.jar"));

    try (var context = run("DB_WORD=sesame", "mortise.options.door.word=" + written)) {
      assertThat(call(context, "door.say").asString()).isEqualTo(value);
    }
  }

  static class Customized {
    @Bean
    HostBuilderCustomizer four() {
      return builder -> builder.option("my_db.maxSize", "4");
    }
  }

  @Test
  void theStarterCanBeTurnedOff() {
    try (var context = run("mortise.enabled=false")) {
      assertThat(context.getBeanNamesForType(Host.class)).isEmpty();
    }
  }

  @Test
  void theMetadataDescribesEveryKeyAndLimit() throws IOException {
    String metadata =
        Files.readString(
            JarBuilder.locationOf(MortiseProperties.class)
                .resolve("META-INF/spring-configuration-metadata.json"));

    assertThat(
            Stream.concat(
                Stream.of(
                    "enabled folders isolated watch disabled exclusive share options scheduler processes lock data"
                        .split(" ")),
                Stream.of(Limit.values())
                    .map(it -> "limits." + it.name().toLowerCase(Locale.ROOT).replace('_', '-'))))
        .allSatisfy(
            key ->
                assertThat(metadata)
                    .containsPattern(
                        "\"mortise." + key + "\",\\s+\"type\": .*\\s+\"description\""));
  }
}
