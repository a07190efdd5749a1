package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** In simulated time, the command's own call begins at time zero, with the plugins' processes. */
class SimulatedCallTest extends Commands {
  private static final JarBuilder METER =
      JarBuilder.plugin(
          "meter",
          """
          plugin.function("read", "-> STR", (c, a) -> {
            long begun = c.now();
            c.sleep(Duration.ofMillis(10_500));
            return Value.of("from " + begun + ", " + ticks + " ticks");
          });
          """,
          """
          final AtomicLong ticks = new AtomicLong();
          public void start(Context c) {
            c.newProcess("tick").scheduler(c.scheduler("ssm.simulated")).kernel(c.newKernel(p -> {
              while (true) {
                p.sleep(Duration.ofSeconds(1));
                ticks.incrementAndGet();
              }
            })).start();
          }
          """);

  @Test
  void withTheSchedulerInTheConfiguration() throws IOException {
    drop("meter.jar", METER);
    Files.writeString(
        directory.resolve("mortise.json"), "{\"version\": 1, \"scheduler\": \"ssm.simulated\"}");

    assertThat(output("call", "--plugins", "plugins", "meter.read")).isEqualTo("from 0, 10 ticks");
  }

  @Test
  void withTheSchedulerOnTheCommandLine() {
    drop("meter.jar", METER);

    assertThat(output("call", "--scheduler", "ssm.simulated", "meter.read"))
        .isEqualTo("from 0, 10 ticks");
  }
}
