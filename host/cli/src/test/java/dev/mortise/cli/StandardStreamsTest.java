package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Properties;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StandardStreamsTest {
  @ParameterizedTest
  @CsvSource({
    "sun.stdout.encoding,cp437,true",
    "sun.stderr.encoding,cp437,false",
    "stdout.encoding,cp437,true",
    "stdout.encoding,Cp1252,false"
  })
  void aWindowsConsoleIsToldFromAPipe(String property, String value, boolean isConsole) {
    Properties system = new Properties();
    system.setProperty("native.encoding", "Cp1252");
    system.setProperty(property, value);

    assertThat(StandardStreams.hasConsoleEncoding("stdout", system)).isEqualTo(isConsole);
  }
}
