package dev.mortise.host.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.ConfigurationException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextSettingsTest {
  @RegisterExtension final Rig rig = new Rig();

  @BeforeEach
  void dropPlugin() {
    rig.drop(
        "db.jar",
        JarBuilder.plugin(
            "my_db",
            "var size = plugin.option(\"maxSize\", Value.of(1), \"\");"
                + " plugin.function(\"size\", \"-> INT\", (c, a) -> size.get());"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"my_db.maxSize", "my-db.max-size", "mydb.maxsize", "MY.DB.MAX.SIZE"})
  void aRelaxedNameSetsTheOption(String name) {
    rig.start(rig.builder().relaxedOption(name, "7", "the environment"));

    assertThat(rig.host.call("my_db.size")).isEqualTo(Value.of(7));
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void theLastOfTwoSpellingsWins() {
    rig.start(rig.builder().option("my_db.maxSize", "2").relaxedOption("mydb.maxsize", "3", "env"));
    assertThat(rig.host.call("my_db.size")).isEqualTo(Value.of(3));

    rig.host.setOptions(Map.of("my_db.maxSize", Value.of(4)));

    assertThat(rig.host.call("my_db.size")).isEqualTo(Value.of(4));
  }

  @Test
  void aRelaxedNameOfNoOptionIsAnError() {
    assertThatThrownBy(() -> rig.start(rig.builder().relaxedOption("my.db.maxsise", "7", "env")))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContainingAll("env: ", "no such option", "my_db.maxSize");
  }

  @Test
  void aRelaxedNameOfNoPluginIsAWarning() {
    rig.start(rig.builder().relaxedOption("other.size", "7", "env"));

    assertThat(rig.warnings).singleElement().asString().contains("other.size is for no plugin");
  }

  @Test
  void aProcessGetsItsArgumentsAsThePrototypeWantsThem() {
    CompletableFuture<List<?>> given = new CompletableFuture<>();

    rig.start(
        rig.builder(
                plugin ->
                    plugin
                        .name("job")
                        .function(
                            "run",
                            "INT STR -> BLN",
                            (context, arguments) -> Value.of(given.complete(arguments))))
            .processFromText("job.run", List.of("1", "2")));

    assertThat(given.join()).isEqualTo(List.of(Value.of(1), Value.of("2")));
  }
}
