package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class OptionCommandsTest extends Commands {
  @Test
  void describeHidesASecret() throws IOException {
    drop("db.jar", JarBuilder.plugin("db", "plugin.secret(\"key\", \"\");"));
    Files.writeString(directory.resolve("key.txt"), "hunter2\n");
    Files.writeString(
        directory.resolve("mortise.json"),
        "{\"version\": 2, \"options\": {\"db\": {\"key\": \"${file:key.txt}\"}}}");
    assertThat(output("describe", "db")).contains("(secret)").doesNotContain("hunter2");
    assertThat(output("describe", "--json", "db")).contains("(secret)").doesNotContain("hunter2");
  }

  @Test
  void aFailedCallShowsASecretInNoOutputOrTrace() throws IOException {
    drop(
        "db.jar",
        JarBuilder.plugin(
            "db",
            """
            var key = plugin.secret("key", "");
            plugin.function("connect", "", (c, a) -> {
              Address own = c.address("db.own");
              c.eventQueue("q").join(own);
              c.eventQueue("q").push(own, own, key.get());
              throw new java.sql.SQLException("no driver for jdbc:x?password=" + key.get());
            });
            """));

    Child.Result result =
        mortise(
            "call",
            "--json",
            "--verbose",
            "--trace",
            "t.json",
            "--set",
            "db.key=hunter2",
            "db.connect");

    assertThat(List.of(result.out(), result.err(), Files.readString(directory.resolve("t.json"))))
        .allSatisfy(text -> assertThat(text).contains("(secret)").doesNotContain("hunter2"));
  }

  @Test
  void theTemplateTakesItsVersionFromTheBuild() throws IOException {
    output("new", "weather");
    assertThat(Files.readString(directory.resolve("weather/pom.xml")))
        .contains("<Mortise-Version>${project.version}</Mortise-Version>");
    assertThat(
            Files.readString(
                directory.resolve("weather/src/main/java/com/example/weather/WeatherPlugin.java")))
        .doesNotContain("version(");
  }
}
