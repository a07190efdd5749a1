package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WordsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          "say \\"hi\\"" x       | say "hi"~x
          "a \\"b\\" \\\\ c"     | a "b" \\ c
          "5\\" nail"            | 5" nail
          "C:\\a b\\" "C:\\c\\"  | C:\\a b\\~C:\\c\\
          "\\\\server\\x"        | \\\\server\\x
          MAP:{"a":"b"} x        | MAP:{"a":"b"}~x
          LIST:[1, 2] x          | LIST:[1, 2]~x
          {"a\\"b": "c d"}       | {"a\\"b": "c d"}
          STR:"a b" it's         | STR:a b~it's
          { [1], [a-z]+ }        | {~[1]~,~[a-z]+~}
          """)
  void aWordIsReadAsItWasMeant(String line, String words) {
    assertThat(String.join("~", Words.of(line))).isEqualTo(words);
  }

  @ParameterizedTest
  @ValueSource(strings = {"'it''s'", "\"say \"hi\"\"", "\"say \\\"hi", "'open"})
  void unclearQuotesAreRefused(String line) {
    assertThatThrownBy(() -> Words.of(line)).hasMessageContaining("the quote at column");
  }

  @Test
  void pastedJsonAndQuotedTextMaySpanLines() {
    assertThat(Words.commands("a.f {\n \"k\": [1,\n2]\n}\na.f 'x\ny'\nlist"))
        .containsExactly("a.f {\n \"k\": [1,\n2]\n}", "a.f 'x\ny'", "list");
  }

  @Test
  void aQuoteThatIsNeverClosedTakesNoLaterLine() {
    assertThat(Words.commands("a.f 'x\nlist")).containsExactly("a.f 'x", "list");
  }
}
