package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class InspectionTest extends Commands {
  private static final String HOSTILE = "</script><img src=x>\\\"]\\u001b[2J";

  @Test
  void listAndCheckShowEveryProblemAndCheckStartsNothing() throws IOException {
    drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            "plugin.version(\"1.0\");",
            "public void start(Context c) { throw new Error(\"at start\"); }"));
    assertThat(output("check")).isEqualTo("3 plugins checked, no problems");
    drop("b.jar", JarBuilder.plugin("b", "plugin.use(\"absent.f\", \"\");"));
    drop("c.jar", JarBuilder.plugin("c", "plugin.function(\"f\", \"INT (\", (c, a) -> null);"));

    Child.Result check = mortise("check");

    assertThat(check.exitCode()).isEqualTo(1);
    assertThat(check.out())
        .contains("b (b.jar) is waiting", "c (c.jar) has failed", "column 6", "2 cannot run");
    assertThat(json(mortise("check", "--json").out()).get("problems")).hasSize(2);
    assertThat(output("list"))
        .containsPattern("a +1.0 +FAILED +a.jar +start failed: java.lang.Error: at start");
    assertThat(json(output("list", "--json")).get("plugins").findValuesAsText("state"))
        .containsExactly("FAILED", "WAITING", "FAILED", "ACTIVE", "ACTIVE");
  }

  @Test
  void listShowsTheHealthThatAPluginReports() throws IOException {
    drop(
        "a.jar",
        JarBuilder.plugin(
            "a", "", "public void start(Context c) { c.reportHealth(Health.down(\"no disk\")); }"));

    assertThat(output("list")).contains("HEALTH").containsPattern("ACTIVE +a.jar +DOWN: no disk");
    assertThat(json(output("list", "--json")).findValues("health"))
        .map(Object::toString)
        .containsExactly("{\"level\":\"DOWN\",\"detail\":\"no disk\"}", "null", "null");
  }

  @Test
  void describeInTheShellShowsHealth() throws IOException {
    drop(
        "a.jar",
        JarBuilder.plugin(
            "a", "", "public void start(Context c) { c.reportHealth(Health.down(\"no disk\")); }"));

    assertThat(start("shell").type("describe a\n").finish().out())
        .contains("a (a.jar) is active (health DOWN: no disk)");
  }

  @Test
  void describeShowsPrototypesHelpOptionsUsesAndUsers() throws IOException {
    assertThat(output("describe", "--plugins", sample("checkout"), "money.of"))
        .contains(
            "function money.of STR -> money.amount", "Reads an amount", "used by\n  checkout");
    assertThat(output("describe", "--plugins", sample("checkout"), "checkout"))
        .contains("optional use discount.rate INT : items -> STR", "versions [1,2)");
    assertThat(
            json(output("describe", "--json", "run"))
                .get("declarations")
                .findValuesAsText("detail"))
        .contains("INT = 50");
    assertThat(
            json(output("describe", "--json", "--plugins", sample("checkout"), "checkout"))
                .findValuesAsText("versions"))
        .contains("[1,2)");
    assertExit(1, mortise("describe", "rnu"), "did you mean run?");
  }

  @Test
  void textFromPluginsStaysTextInGraphsTablesAndTraces() throws IOException {
    drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            "plugin.version(\"" + HOSTILE + "\").use(\"b.f\", \"\").optional();",
            "public void start(Context c) { c.spawn(\"" + HOSTILE + "\", p -> {}); }"));

    assertThat(output("graph"))
        .contains(
            "p0[\"a #60;#47;script#62;#60;img src#61;x#62;#34;#93;#27;#91;2J\"]",
            "p0 -.->|\"f\"| p3");
    assertThat(output("graph", "--format", "dot"))
        .contains("x>\\\"]\\\\u001b[2J\"];", "style=dashed");
    assertThat(output("list")).doesNotContain("\u001b");
    output("run", "--trace", "t.html");
    String page = Files.readString(directory.resolve("t.html"));
    assertThat(page).doesNotContain("<img");
    assertThat(
            json(page.replaceAll("(?s).*application/json\">(.*?)</script>.*", "$1"))
                .at("/tracks/0/name")
                .asText())
        .isEqualTo("</script><img src=x>\"]\u001b[2J");
  }

  @Test
  void aLockFileIsUsedOnceItExists() {
    drop("a.jar", JarBuilder.plugin("a", ""));
    assertThat(output("lock")).isEqualTo("pinned 1 JAR in mortise.lock");
    output("check");

    drop("a.jar", JarBuilder.plugin("a", "").resource("changed", ""));

    assertThat(mortise("check").out()).contains("plugins/a.jar has SHA-256");
  }

  @Test
  void newNeverWritesOverAFile() throws IOException {
    output("new", "weather");
    Path pom = Files.writeString(directory.resolve("weather/pom.xml"), "mine");

    assertExit(2, mortise("new", "weather"), "pom.xml exists already");

    assertThat(pom).hasContent("mine");
    assertThat(
            directory.resolve(
                "weather/src/main/resources/META-INF/services/dev.mortise.api.Plugin"))
        .hasContent("com.example.weather.WeatherPlugin");
  }

  @Test
  void newWritesAGradleProjectWhoseVersionStandsOnce() {
    assertThat(output("new", "--gradle", "tides"))
        .contains("gradle build", "tides/build/libs/tides-1.0.0.jar");

    assertThat(directory.resolve("tides/build.gradle.kts"))
        .content()
        .containsOnlyOnce("1.0.0")
        .contains("\"Mortise-Version\" to project.version")
        .doesNotContain("@");
    assertThat(directory.resolve("tides/settings.gradle.kts"))
        .hasContent("rootProject.name = \"tides\"");
    assertThat(directory.resolve("tides/src/test/java/com/example/tides/TidesPluginTest.java"))
        .exists();
    assertThat(directory.resolve("tides/pom.xml")).doesNotExist();
  }

  @Test
  void helpNamesEveryCommand() {
    assertThat(output("--help"))
        .contains(
            "list",
            "describe",
            "check",
            "call",
            "run",
            "classpath",
            "new",
            "shell",
            "graph",
            "lock");
    assertThat(output("call", "--help")).contains("--scheduler", "TYPE:text");
  }
}
