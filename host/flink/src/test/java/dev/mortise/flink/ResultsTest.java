package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.mock;

import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.status.FunctionShape;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Map;
import org.apache.flink.table.data.DecimalData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResultsTest {
  interface Api {
    BigDecimal decimal();

    LocalDate day();

    LocalTime time();

    LocalDateTime local();

    Instant instant();

    Map<BigDecimal, String> keys();
  }

  private static Results.Mapping mapping(String method, int scale) {
    FunctionShape shape =
        Host.builder()
            .plugin(plugin -> plugin.name("t").publish(Api.class, mock(Api.class)))
            .check()
            .stream()
            .flatMap(plugin -> plugin.declarations().stream())
            .filter(declaration -> declaration.name().equals("t." + method))
            .findFirst()
            .orElseThrow()
            .shape()
            .orElseThrow();
    return new Results(scale).of(shape);
  }

  @ParameterizedTest
  @CsvSource({
    "0.1, 1",
    "-1.2500000, 2",
    "1E+19, 18",
    "0E+999999999, 18",
    "0E-999999999, 18",
    "0, 38",
    "1E-38, 38",
    "99999999999999999999999999999999999999, 0"
  })
  void aDecimalThatFitsKeepsItsValue(String number, int scale) {
    DecimalData held = (DecimalData) mapping("decimal", scale).apply(Value.of(number));

    assertThat(held.toBigDecimal()).isEqualByComparingTo(number).hasScaleOf(scale);
  }

  @ParameterizedTest
  @CsvSource({
    "0.125, 2",
    "1E-19, 18",
    "1E+20, 18",
    "1, 38",
    "1E+999999999, 18",
    "1E-999999999, 18"
  })
  void aDecimalThatWouldLoseADigitFails(String number, int scale) {
    assertThatThrownBy(() -> mapping("decimal", scale).apply(Value.of(number)))
        .isInstanceOf(PluginException.class)
        .hasMessageContainingAll(number + " does not fit DECIMAL(38, " + scale, "decimal.scale");
  }

  @ParameterizedTest
  @CsvSource({
    "day, +999999999-12-31, DATE",
    "time, 12:00:00.0001, TIME(3)",
    "local, +999999999-12-31T00:00, TIMESTAMP(9)",
    "instant, -1000000000-01-01T00:00:00Z, TIMESTAMP_LTZ(9)"
  })
  void aTimeThatSqlCannotHoldFails(String method, String text, String type) {
    assertThatThrownBy(() -> mapping(method, 18).apply(Value.of(text)))
        .hasMessage("'" + text + "' does not fit " + type);
  }

  @Test
  void twoKeysThatAreOneInSqlFail() {
    Value map = Value.of(Map.of("1.0", Value.of("a"), "1.00", Value.of("b")));

    assertThatThrownBy(() -> mapping("keys", 18).apply(map))
        .hasMessageContaining("are one DECIMAL(38, 18)");
  }
}
