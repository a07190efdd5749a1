package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShutdownHookTest extends Commands {
  @ParameterizedTest
  @ValueSource(strings = {"start", "stop"})
  void anExitFromALifecycleCallbackDoesNotWaitForThatCallback(String callback) throws IOException {
    Files.writeString(
        directory.resolve("mortise.json"),
        """
        {"version": 1, "folders": ["plugins"], "limits": {"lifecycleMillis": 86400000}}
        """);
    drop(
        "a.jar",
        JarBuilder.plugin("a", "", "public void " + callback + "(Context c) { System.exit(7); }"));

    assertThat(mortise("run")).isEqualTo(new Child.Result(7, "", ""));
  }

  @Test
  void anExitFromAnotherThreadStopsThePlugins() {
    drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            """
            plugin.function("quit", "", (c, a) -> { new Thread(() -> System.exit(7)).start(); c.sleep(Duration.ofDays(1)); return null; });
            """,
            "public void stop(Context c) { System.out.println(\"stopped\"); }"));

    assertThat(mortise("call", "a.quit").out()).isEqualTo("stopped\n");
  }
}
