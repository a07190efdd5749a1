package dev.mortise.host.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.value.Value;
import dev.mortise.fixtures.Child;
import dev.mortise.host.Host;
import dev.mortise.host.settings.ConfigurationException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeConfigTest {
  @TempDir Path folder;

  /** Prints the length of a configured list, or why the file was refused. */
  public static final class Program {
    private Program() {}

    public static void main(String[] arguments) {
      try (Host host =
          Host.builder()
              .config(Path.of("mortise.json"))
              .plugin(
                  plugin -> {
                    Supplier<Value> ids = plugin.name("p").option("ids", Value.of(List.of()), "");
                    plugin.function(
                        "size", "-> INT", (context, args) -> Value.of(ids.get().asList().size()));
                  })
              .start()) {
        System.out.println(host.call("p.size"));
      } catch (ConfigurationException e) {
        System.out.println(e.reason());
      }
    }
  }

  private String run(String heap, String elements) throws IOException {
    Files.writeString(
        folder.resolve("mortise.json"),
        "{\"version\":1,\"options\":{\"p\":{\"ids\":[" + elements + "]}}}");
    Child.Result result = Child.java(folder, List.of(heap), Program.class).finish();
    assertThat(result.exitCode()).as(result.err()).isZero();
    return result.out().strip();
  }

  @Test
  void fourteenMebibytesOfNumbersAreReadInASmallHeap() throws IOException {
    assertThat(run("-Xmx256m", "1234567,".repeat(1_900_000))).isEqualTo("1900000");
  }

  @Test
  void valuesThatDoNotFitTheHeapAreRefusedWithTheRemedy() throws IOException {
    assertThat(run("-Xmx32m", "{},".repeat(1_000_000)))
        .contains("mortise.json", "do not fit the heap", "-Xmx");
  }
}
