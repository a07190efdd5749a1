package dev.mortise.host.config;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExpansionTest {
  @RegisterExtension final Rig rig = new Rig();

  private static String config(int version, String json) {
    return "{\"version\": " + version + ",\n\"options\": {\"p\": {\"x\": " + json + "}}}";
  }

  private Value read(Value defaultValue, String config, Charset charset) throws IOException {
    Plugin reader =
        plugin -> {
          Supplier<Value> option = plugin.name("p").option("x", defaultValue, "");
          plugin.function("get", "-> " + defaultValue.typeName(), (context, args) -> option.get());
        };
    Path file = Files.writeString(rig.root.resolve("mortise.json"), config, charset);
    return rig.start(rig.builder(reader).config(file)).call("p.get").asValue();
  }

  private Value read(Value defaultValue, String json) throws IOException {
    return read(defaultValue, config(2, json), StandardCharsets.UTF_8);
  }

  private void assertRefused(String json, String... words) throws IOException {
    Path file = Files.writeString(rig.root.resolve("mortise.json"), config(2, json));
    assertFailure(() -> rig.builder().config(file), words);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a${env:MORTISE_UNSET:-b:-c}d | ab:-cd
          a${env:MORTISE_UNSET:-}      | a
          $${env:PATH}                 | ${env:PATH}
          pa$$word$                    | pa$$word$
          """)
  void defaultsAndEscapesGiveTheirText(String written, String meant) throws IOException {
    assertThat(read(Value.of(""), '"' + written + '"').asString()).isEqualTo(meant);
  }

  @Test
  void aVariableGivesItsValue() throws IOException {
    assertThat(read(Value.of(""), "\"${env:PATH:-x}\"").asString())
        .isEqualTo(System.getenv("PATH"));
  }

  @Test
  void expandedTextIsReadAsTheOptionsType() throws IOException {
    assertThat(read(Value.of(0), "\"${env:MORTISE_UNSET:-5432}\"").asLong()).isEqualTo(5432);
  }

  @Test
  void textWithinAListIsExpanded() throws IOException {
    assertThat(read(Value.of(List.of()), "[1, {\"a\": \"${env:MORTISE_UNSET:-b}\"}]").toJson())
        .isEqualTo("[1,{\"a\":\"b\"}]");
  }

  @Test
  void versionOneStaysLiteral() throws IOException {
    assertThat(
            read(Value.of(""), config(1, "\"${env:PATH} $${\""), StandardCharsets.UTF_8).asString())
        .isEqualTo("${env:PATH} $${");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void marksEncodingsLineEndsAndCommentsChangeNothing(String name) throws IOException {
    Charset charset = Charset.forName(name);
    for (String mark : List.of("", "\uFEFF")) {
      for (String end : List.of("\n", "\r\n", "\r")) {
        Files.writeString(rig.root.resolve("key"), mark + "Köln ${x} " + end, charset);
        String config = mark + "// ${env:MORTISE_UNSET}\n" + config(2, "\"${file:key}\" # note\n");
        assertThat(read(Value.of(""), config.replace("\n", end), charset).asString())
            .isEqualTo("Köln ${x} ");
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ${env:MORTISE_UNSET} | MORTISE_UNSET is not set
          ${file:absent}       | absent: no such file
          ${file:plugins}      | not a regular file
          ${HOME}              | no known form
          ${env:A:b}           | no known form
          ${env:A              | not closed
          ${env:A:-${env:B}}   | cannot hold another
          """)
  void aBadReferenceIsRefusedWithItsLine(String written, String words) throws IOException {
    assertRefused("[\n\"" + written + "\"]", "mortise.json:3: ", words);
  }

  @ParameterizedTest
  @CsvSource({"Köln, not UTF-8", "'', is empty"})
  void aFileWithNoReadableTextIsRefused(String content, String words) throws IOException {
    Files.writeString(rig.root.resolve("key"), content, StandardCharsets.ISO_8859_1);
    assertRefused("\"${file:key}\"", "mortise.json:2: ", words);
  }
}
