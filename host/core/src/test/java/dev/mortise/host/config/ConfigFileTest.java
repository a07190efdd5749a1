package dev.mortise.host.config;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.assertFailure;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.Plugin;
import dev.mortise.api.event.Address;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigFileTest {
  @RegisterExtension final Rig rig = new Rig();

  private final List<String> ran = new CopyOnWriteArrayList<>();
  private final Plugin shop =
      plugin -> {
        plugin.name("shop");
        Supplier<Value> city = plugin.option("city", Value.of("Bonn"), "");
        Supplier<Value> rate = plugin.option("rate", Value.of(0.5), "");
        plugin.function(
            "get", "-> STR", (context, args) -> Value.of(city.get() + " " + rate.get()));
        plugin.function(
            "open",
            "STR 'AT' INT MAP",
            (context, args) -> {
              ran.add(args + " on " + context.currentScheduler().orElseThrow().name());
              return null;
            });
      };

  private HostBuilder configured(byte[] content) throws IOException {
    return Host.builder()
        .plugin(shop)
        .onWarning((message, cause) -> rig.warnings.add(message))
        .config(Files.write(rig.root.resolve("mortise.json"), content));
  }

  private static String versionOne() throws IOException {
    return Files.readString(Path.of("src/test/resources/formats/1/mortise.json"));
  }

  @Test
  void everyKeyOfVersionOneTakesEffect() throws Exception {
    rig.drop("a.jar", answering("a", "fine"));
    rig.drop("off.jar", answering("off", "x"));
    rig.builder().writeLockFile(rig.root.resolve("pins.lock"));
    rig.drop("unpinned.jar", answering("unpinned", "x"));

    Host host = rig.start(configured(versionOne().getBytes(UTF_8)));
    host.run();

    assertThat(List.of(rig.get("a"), rig.get("shop"))).containsExactly("fine", "Köln 2.0");
    rig.assertState("off", PluginState.DISABLED);
    rig.assertState("unpinned", PluginState.FAILED, "not listed");
    assertThat(ran)
        .containsExactlyInAnyOrder(
            "[42, AT, 9, {\"a\":[1]}] on ssm.simulated", "[x, AT, 1, {}] on run.parallel");
    assertFailure(
        () -> {
          Address address = host.address("shop.box");
          host.eventQueue("q").join(address);
          IntStream.range(0, 3)
              .forEach(i -> host.eventQueue("q").push(address, address, Value.of(i)));
        },
        "limit is 2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void marksEncodingsLineEndsCommentsAndTrailingCommasReadLikeACleanFile(String charset)
      throws IOException {
    for (String mark : List.of("", "\uFEFF")) {
      rig.start(
          configured(
              (mark
                      + "// ours\r\n"
                      + "{ \"version\": 1, /* now */\r\n"
                      + "\"options\": {\"shop\": {\"city\": \"Köln\",},},\r\n"
                      + "}\r\n")
                  .getBytes(Charset.forName(charset))));
      assertThat(rig.get("shop")).isEqualTo("Köln 0.5");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          "foldres": []                          | did you mean folders?
          "version": 1                           | "version" is repeated
          "folders": "plugins"                   | must be a list, in [ ]
          "limits": {"events": "9"}              | a whole number, with no quotes
          "limits": {"event": 9}                 | did you mean events?
          "limits": {"events": 0}                | at least 1
          "options": {"shop": {"citty": "x"}}    | did you mean shop.city?
          "options": {"shop": {"rate": true}}    | expected REAL, such as 0.5
          "scheduler": "ssm.simulate"            | did you mean ssm.simulated?
          "processes": [{"function": "shop.opn"}] | did you mean shop.open?
          "processes": [{"function": "shop.open", "arguments": ["x"]}] | argument 2 is missing
          "folders": [}                          | Unexpected
          """)
  void aMistakeGivesFileLineAndASuggestion(String member, String words) {
    assertThatThrownBy(
            () -> rig.start(configured(("{\"version\": 1,\n" + member + "\n}").getBytes(UTF_8))))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContainingAll("mortise.json:2: ", words);
  }

  @Test
  void theFormatVersionAndTheSizeAreChecked() {
    assertThatThrownBy(() -> configured("{\"version\": 3, \"new\": 1}".getBytes(UTF_8)))
        .hasMessageContaining("format version 3 is not known");
    assertThatThrownBy(() -> configured("{}".getBytes(UTF_8)))
        .hasMessageContaining("add \"version\": 1");
    assertThatThrownBy(() -> configured(new byte[17 << 20]))
        .hasMessageContaining("limit of 16 MiB");
    assertThatThrownBy(() -> configured("[".repeat(9999).getBytes(UTF_8)))
        .hasMessageContaining("limit of 256");
    assertThatThrownBy(() -> configured("{\n\"ö\"}".getBytes(StandardCharsets.ISO_8859_1)))
        .hasMessageContaining("mortise.json:2: not UTF-8");
  }

  @Test
  void theLargestTimeLimitsDoNotOverflow() throws IOException {
    rig.drop("a.jar", answering("a", "one"));
    String limits =
        "\"drainMillis\": N, \"lifecycleMillis\": N, \"turnMillis\": N"
            .replace("N", "" + Long.MAX_VALUE);
    Host host =
        rig.start(
            configured(("{\"version\": 1, \"limits\": {" + limits + "}}").getBytes(UTF_8))
                .pluginFolder(rig.folder));
    rig.drop("a.jar", answering("a", "two"));
    host.rescan();

    assertThat(rig.get("a")).isEqualTo("two");
  }

  @Test
  void aLaterSettingWinsAndOneForNoPluginIsAWarning() throws IOException {
    rig.start(
        configured(
                "{\"version\": 1, \"options\": {\"shop\": {\"rate\": 1}, \"shpo\": {\"x\": 1}}}"
                    .getBytes(UTF_8))
            .option("shop.rate", "0.25"));

    assertThat(rig.get("shop")).isEqualTo("Bonn 0.25");
    rig.awaitWarning("shpo.x", "did you mean shop?");
  }

  @Test
  void theBuilderStartsAProcessOnASchedulerAsTheFileDoes() throws InterruptedException {
    rig.start(
            rig.builder(shop)
                .processOn(
                    "run.parallel",
                    "shop.open",
                    Value.of("x"),
                    new Keyword("AT"),
                    Value.of(1),
                    Value.of(Map.of())))
        .run();

    assertThat(ran).containsExactly("[x, AT, 1, {}] on run.parallel");
  }
}
