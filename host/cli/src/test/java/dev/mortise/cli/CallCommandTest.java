package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallCommandTest extends Commands {
  private static final JarBuilder ECHO =
      JarBuilder.plugin(
          "echo",
          """
          FunctionBody types = (c, a) -> Value.of(String.join(" ", a.stream().map(p -> p.typeName() + "=" + p).toList()));
          plugin.function("any", ". * -> STR", types).function("mixed", "STR INT REAL STR * 'IN' PEP -> STR", types);
          Supplier<Value> word = plugin.option("word", Value.of("default"), "A word");
          plugin.function("word", "-> STR", (c, a) -> word.get());
          plugin.function("fail", "", (c, a) -> { throw new IllegalStateException("no luck"); });
          plugin.function("stall", "", (c, a) -> { c.await(c.newProcess("idle").create().join()); return null; });
          """
              .replace("Supplier", "java.util.function.Supplier"));

  @Test
  void argumentsAreReadByThePrototype() {
    drop("echo.jar", ECHO);

    assertThat(
            output(
                "call",
                "echo.any",
                "42",
                "-5",
                "1.5",
                "true",
                "IN",
                ">",
                "{",
                "[1]",
                "{\"a\":2}",
                "0xff",
                "héllo",
                "@file",
                "STR:7",
                "null:INT",
                "http://x",
                "--",
                "--json"))
        .isEqualTo(
            "INT=42 INT=-5 REAL=1.5 BLN=true 'IN'=IN >=> {={ LIST=[1] MAP={\"a\":2} BYTES=0xff"
                + " STR=héllo STR=@file STR=7 INT=null STR=http://x STR=--json");
    assertThat(output("call", "echo.mixed", "42", "42", "42", "IN", "IN", "a.b"))
        .isEqualTo("STR=42 INT=42 REAL=42.0 STR=IN 'IN'=IN PEP=a.b");
    assertExit(1, mortise("call", "echo.mixed", "a", "b"), "argument 2 is STR; expected INT");
  }

  @Test
  void aFailureGoesToStandardErrorWithAStackTraceOnlyOnRequest() throws IOException {
    drop("echo.jar", ECHO);

    assertExit(
        1,
        mortise("call", "echo.fail"),
        "FAILURE: java.lang.IllegalStateException: no luck [in echo.fail]");
    assertThat(mortise("call", "--verbose", "echo.fail").err()).contains("\tat ", "p.echo.Main");
    assertThat(json(mortise("call", "echo.fail", "--json").out()).at("/error/calls/0").asText())
        .isEqualTo("echo.fail");
    assertExit(1, mortise("call", "echo.wrod"), "did you mean echo.word?");
    assertExit(
        1,
        mortise("call", "--scheduler", "ssm.simulated", "echo.stall"),
        "stalled",
        "waits for the end of process 'idle'");
  }

  @Test
  void anArgumentMayBeginLikeAShortOption() {
    drop("echo.jar", ECHO);

    assertThat(output("call", "echo.any", "-hello", "-h", "-x"))
        .isEqualTo("STR=-hello STR=-h STR=-x");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aResultThatCannotBeWrittenIsAFailure() {
    String list = "\"$JAVA_HOME/bin/java\" -cp \"$0\" " + Main.class.getName() + " list >/dev/full";

    Child.Result result =
        new Child(directory, List.of("sh", "-c", list, System.getProperty("java.class.path")))
            .finish();

    assertExit(1, result, "standard output cannot be written");
  }

  @Test
  void aCallWhereThereIsNoPluginFolderSaysSo() throws IOException {
    assertThat(mortise("call", "echo.word").err())
        .contains("there is no folder ./plugins", "there is no function echo.word");

    Files.createDirectory(directory.resolve("plugins"));

    assertThat(mortise("call", "echo.word").err()).doesNotContain("no folder");
  }

  @Test
  void anUnrelatedBadJarIsAWarning() throws IOException {
    Files.writeString(drop("echo.jar", ECHO).resolveSibling("bad.jar"), "junk");

    Child.Result result = mortise("call", "--json", "echo.word");

    assertExit(0, result, "warning", "bad.jar");
    assertThat(result.out()).isEqualTo("{\"type\":\"STR\",\"value\":\"default\"}\n");
  }

  @Test
  void theConfigurationIsFoundAndOverridden() throws IOException {
    ECHO.writeTo(directory.resolve("conf/jars/echo.jar"));
    Files.writeString(
        directory.resolve("conf/mortise.json"),
        "{\"version\":1, \"folders\":[\"jars\"], \"options\":{\"echo\":{\"word\":\"filed\"}}}");

    assertThat(output("call", "--config", "conf/mortise.json", "echo.word")).isEqualTo("filed");
    directory = directory.resolve("conf");
    assertThat(output("call", "--set", "echo.word=a=b", "echo.word")).isEqualTo("a=b");
    assertExit(2, mortise("call", "--set", "echo.wrod=x", "echo.word"), "did you mean echo.word?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          cal x.y                           | did you mean call?
          call                              | FUNCTION
          call --plugns p x.y               | did you mean --plugins?
          list --jsno                       | did you mean --json?
          list --plugins absent             | does not exist
          list --config absent.json         | no such file
          run --until soon                  | such as 24h
          run --scheduler ssm.simulate      | did you mean ssm.simulated?
          run --trace t.txt                 | .json or .html
          new Weather                       | cannot name a plugin
          lock --lock /                     | is a folder
          call -h                           | --help
          list -- --json                    | --json
          """)
  void wrongUsageExitsWith2(String line, String diagnostic) {
    Child.Result result = mortise(line.split(" "));

    assertExit(2, result, diagnostic);
    assertThat(result.out()).isEmpty();
  }
}
