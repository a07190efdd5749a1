package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1h30m|PT90M",
        "1h 30m|PT90M",
        "90 s|PT90S",
        "PT1H|PT1H",
        "10min|PT10M",
        "24H|PT24H",
        "P1DT0,5S|PT24H0.5S",
        "P1W|P7D",
        "1 hour, 5 minutes|PT65M",
        ".5ms|PT0.0005S",
        "3µs|PT0.000003S"
      })
  void usualFormsAreRead(String text, Duration time) {
    assertThat(Times.parse("--until", text)).isEqualTo(time);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "", "90", "1h30", "-1s", "P1M", "P", "1 month", "1,500s", "1 5s", "0.5ns", "999999d"
      })
  void whatIsUnclearOrDoesNotFitIsRefused(String text) {
    assertThatThrownBy(() -> Times.parse("--until", text))
        .hasMessageContaining("--until " + text + " is not");
  }
}
