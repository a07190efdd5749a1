package dev.mortise.host.text;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.Rig;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArgumentReaderTest {
  @RegisterExtension final Rig rig = new Rig();

  private Parameter[] read(String prototype, List<String> words) {
    rig.start(plugin -> plugin.name("p").function("f", prototype, (context, args) -> null));
    return new ArgumentReader(rig.host, "p.f").read(words);
  }

  @ParameterizedTest
  @CsvSource({
    "INT, 9223372036854775808, does not fit 64 bits",
    "[ INT REAL ], 9223372036854775808, does not fit 64 bits",
    "REAL, 9007199254740993, would be rounded",
    "REAL, 1e999, too large",
    "REAL, -1e-999, too small",
    "., 99999999999999999999, write STR: before it",
    "., 1e999, too large",
    "., [99999999999999999999], does not fit 64 bits"
  })
  void aNumberOutOfRangeIsRefusedAndNotRetyped(String prototype, String word, String cause) {
    assertFailure(() -> read(prototype, List.of(word)), "argument 1", cause);
  }

  @ParameterizedTest
  @CsvSource({
    "STR, 1e999, STR",
    "[ INT STR ], 99999999999999999999, STR",
    "., STR:1e999, STR",
    "., [oops, STR",
    "REAL, 123456789012345680000, REAL",
    "REAL, 0e-999, REAL",
    "REAL, -Infinity, REAL"
  })
  void aWordThatLosesNothingIsRead(String prototype, String word, String type) {
    assertThat(read(prototype, List.of(word))[0].typeName()).isEqualTo(type);
  }

  @Test
  void aRealThatWasReadIsTheSameValueAsItsDouble() {
    Value read = BuiltinType.REAL.parse("12.50");

    assertThat(read)
        .isEqualTo(Value.of(12.5))
        .hasSameHashCodeAs(Value.of(12.5))
        .hasToString("12.5");
    assertThat(BuiltinType.REAL.parse("0.0")).isNotEqualTo(Value.nullOf(BuiltinType.REAL));
  }

  @Test
  void oneWrongWordIsFoundAfterVeryManyRightOnes() {
    List<String> words = new ArrayList<>(Collections.nCopies(500_000, "INT:1"));
    words.add("x");

    assertFailure(() -> read("INT *", words), "argument 500001 is STR");
  }

  @Test
  void aVeryLongWordThatIsAlmostANumberIsRefused() {
    assertFailure(() -> read("REAL", List.of("1".repeat(1_000_000) + "x")), "as REAL");
  }

  @Test
  void jsonHasTheDocumentedLimits() {
    String key = "k".repeat(50_000);
    String number = "1." + "1".repeat(999);
    String text = "t".repeat(20_000_001);

    assertThat(map("{\"" + key + "\":" + number + "}").asMap()).containsOnlyKeys(key);
    assertThat(map("{\"k\":\"" + text + "\"}").asMap()).containsValue(Value.of(text));
    assertFailure(() -> map("{\"k" + key + "\":1}"), "maximum allowed (50000)");
    assertFailure(() -> map("{\"k\":" + number + "1}"), "maximum allowed (1000)");
  }

  private static Value map(String json) {
    return ArgumentReader.parse(BuiltinType.MAP, json);
  }
}
