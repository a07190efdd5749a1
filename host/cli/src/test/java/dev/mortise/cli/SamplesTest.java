package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.mortise.fixtures.Child;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SamplesTest extends Commands {
  @Test
  void theCheckoutPricesAnOrderWithTwoVersionsOfGuava() {
    assertThat(output("call", "--plugins", sample("checkout"), "checkout.price", ORDER))
        .isEqualTo(
            "{\"subtotal\":\"50.00\",\"discount\":\"2.50\",\"tax\":\"9.02\",\"total\":\"56.52\"}");
    assertThat(Path.of(sample("checkout/tax/lib"))).isDirectoryContaining("glob:**/guava-33*");
    assertThat(Path.of(sample("checkout/discount/lib"))).isDirectoryContaining("glob:**/guava-32*");
  }

  @Test
  void aPluginCallsCompare() {
    assertThat(output("call", "--plugins", sample("compare"), "ranges.place", "-5", "1", "7"))
        .isEqualTo("below");
  }

  @ParameterizedTest
  @ValueSource(strings = {"run.roundrobin", "run.parallel", "ssm.realtime"})
  void thePipelineServesWhatIsInStock(String scheduler) throws IOException {
    assertThat(
            json(
                output(
                    "call",
                    "--plugins",
                    sample("pipeline"),
                    "--scheduler",
                    scheduler,
                    "orders.place",
                    "3",
                    "9",
                    "4")))
        .extracting(JsonNode::asText)
        .containsExactlyInAnyOrder("shipped 3", "refused 9", "shipped 4");
  }

  @Test
  void theApplicationFindsItsExtension() {
    String path = System.getProperty("java.class.path") + File.pathSeparator + sample("app") + "/*";
    List<String> command =
        List.of(
            System.getProperty("java.home") + "/bin/java",
            "-cp",
            path,
            "dev.mortise.samples.app.App",
            sample("app/plugins"),
            "Ada");

    assertThat(new Child(directory, command).finish())
        .isEqualTo(new Child.Result(0, "Bonjour, Ada\n", ""));
  }

  @Test
  void theSimulatedDayIsTheSameEveryTimeAndCanBeTraced() throws IOException {
    String day =
        output(
            "run",
            "--plugins",
            sample("greenhouse"),
            "--scheduler",
            "ssm.simulated",
            "--until",
            "24h",
            "--trace",
            "day.json");

    assertThat(day)
        .isEqualTo(
            Files.readString(Path.of("src/test/resources/greenhouse-day.txt")).stripTrailing());
    assertThat(
            json(Files.readString(directory.resolve("day.json")))
                .get("traceEvents")
                .findValuesAsText("cat"))
        .contains("state", "call", "event", "variable");
  }

  @Test
  void theGreenhouseLogsTheSameInRealTime() {
    Function<String, String> run =
        scheduler ->
            output(
                "run",
                "--plugins",
                sample("greenhouse"),
                "--scheduler",
                scheduler,
                "--until",
                "200ms",
                "--set",
                "sensor.periodMillis=40",
                "--set",
                "ssm.lateMillis=600000");

    assertThat(run.apply("ssm.realtime"))
        .contains("00:00:00.050 heater on")
        .isEqualTo(run.apply("ssm.simulated"));
  }
}
