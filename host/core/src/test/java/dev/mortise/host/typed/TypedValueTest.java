package dev.mortise.host.typed;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Plugin;
import dev.mortise.host.Rig;
import dev.mortise.host.text.ArgumentReader;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.time.Year;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TypedValueTest {
  @RegisterExtension final Rig rig = new Rig();

  record Fields(
      Optional<BigDecimal> price,
      Optional<Double> wide,
      Optional<Float> narrow,
      Optional<Map<Long, Long>> counts,
      Optional<UUID> id) {}

  record Period(Year year, YearMonth month) {}

  record Chain(Optional<Chain> next) {}

  interface Api {
    String show(Fields fields);

    Period same(Period period);

    int length(Chain chain);
  }

  private final List<String> shown = new CopyOnWriteArrayList<>();
  private final Plugin provider =
      plugin ->
          plugin
              .name("p")
              .publish(
                  Api.class,
                  new Api() {
                    @Override
                    public String show(Fields fields) {
                      String text =
                          Stream.of(
                                  fields.price(),
                                  fields.wide(),
                                  fields.narrow(),
                                  fields.counts(),
                                  fields.id())
                              .flatMap(Optional::stream)
                              .findFirst()
                              .orElseThrow()
                              .toString();
                      shown.add(text);
                      return text;
                    }

                    @Override
                    public Period same(Period period) {
                      return period;
                    }

                    @Override
                    public int length(Chain chain) {
                      return 1 + chain.next().map(this::length).orElse(0);
                    }
                  });

  private String show(String field, String json) {
    List<String> words = List.of("{\"" + field + "\":" + json + "}");
    return rig.start(provider)
        .call("p.show", new ArgumentReader(rig.host, "p.show").read(words))
        .asString();
  }

  @ParameterizedTest
  @CsvSource({
    "price, 1234567890123456.78, 1234567890123456.78",
    "price, 12.50, 12.50",
    "price, 12345678.9, 12345678.9",
    "price, 7, 7",
    "wide, 3, 3.0",
    "wide, 0.1, 0.1",
    "narrow, 3, 3.0",
    "narrow, 0.1, 0.1",
    "narrow, 3e10, 3.0E10"
  })
  void aJsonNumberArrivesAsItWasMeant(String field, String json, String expected) {
    String actual = show(field, json);

    if (field.equals("narrow")) {
      assertThat(Float.parseFloat(actual)).isEqualTo(Float.parseFloat(expected));
    } else {
      assertThat(actual).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          wide   | 9007199254740993     | rounded to 9007199254740992
          wide   | 1e999                | too large
          wide   | 1e-999               | too small
          narrow | 1e39                 | does not fit float
          narrow | 1e-60                | does not fit float
          narrow | 16777217             | rounded to 16777216
          price  | 99999999999999999999 | put it in quotes
          counts | {"1":1,"01":2}       | an earlier key also means 1
          id     | "123456789-1-1-1-1"  | as UUID
          """)
  void aNumberThatWouldChangeIsRefusedWithItsField(String field, String json, String cause) {
    assertFailure(() -> show(field, json), field, cause);
  }

  @Test
  void aDecimalKeepsItsDigitsInTheArgumentsOfAConfiguredProcess()
      throws IOException, InterruptedException {
    String json =
        """
        {"version": 1, "processes": [{"function": "p.show", "arguments": [
          {"price": /* net */ 1234567890123456.780,}]}]}
        """;
    rig.start(rig.builder(provider).config(Files.writeString(rig.root.resolve("m.json"), json)))
        .run();

    assertThat(shown).containsExactly("1234567890123456.780");
  }

  @ParameterizedTest
  @ValueSource(ints = {Year.MIN_VALUE, -10_000, -1, 0, 7, 9_999, 10_000, Year.MAX_VALUE})
  void everyYearCrosses(int year) {
    Period period = new Period(Year.of(year), YearMonth.of(year, 2));

    assertThat(rig.start(provider).bind("p", Api.class).same(period)).isEqualTo(period);
  }

  @Test
  void recordsCrossUpToTheDepthLimit() {
    assertThat(rig.start(provider).bind("p", Api.class).length(chain(256))).isEqualTo(256);
  }

  @ParameterizedTest
  @ValueSource(ints = {257, 20_000})
  void aDeeperRecordIsRefusedInAShortMessage(int depth) {
    Api api = rig.start(provider).bind("p", Api.class);

    assertThat(assertFailure(() -> api.length(chain(depth))).reason())
        .isEqualTo("argument 1 of p.length: values nest deeper than the limit of 256");
  }

  private static Chain chain(int depth) {
    Chain chain = new Chain(Optional.empty());
    for (int i = 1; i < depth; i++) {
      chain = new Chain(Optional.of(chain));
    }
    return chain;
  }
}
