package dev.mortise.host.config;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Throwables;
import dev.mortise.api.Health;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretTest {
  @RegisterExtension final Rig rig = new Rig();

  private HostBuilder builder() {
    rig.drop(
        "db.jar",
        JarBuilder.plugin(
            "db",
            """
            key = plugin.secret("key", "");
            plugin.option("port", Value.of(1), "");
            plugin.function("get", "-> STR", (c, a) -> key.get());
            """,
            """
            java.util.function.Supplier<Value> key;
            public void start(Context c) {
              if (key.get().toString().endsWith("!")) throw new IllegalStateException("denied: " + key.get());
            }
            """));
    return rig.builder()
        .onWarning(
            (message, cause) ->
                rig.warnings.add(
                    message + (cause == null ? "" : Throwables.getStackTraceAsString(cause))));
  }

  @Test
  void thePluginReadsWhatItsStatusHides() {
    rig.start(builder().option("db.key", "hunter2"));
    assertThat(rig.get("db")).isEqualTo("hunter2");
    assertThat(rig.status("db").declarations().toString())
        .contains("(secret)")
        .doesNotContain("hunter2");
  }

  @Test
  void aPluginsOwnExceptionShowsItInNoStatusOrWarning() {
    rig.start(builder().option("db.key", "hunter2!"));
    rig.assertState("db", PluginState.FAILED, "denied: (secret)");
    assertThat(rig.warnings.toString()).contains("denied").doesNotContain("hunter2");
  }

  @Test
  void aHealthReportLeavesItOut() {
    rig.live(builder().option("db.key", "hunter2"));
    rig.context.reportHealth(Health.down("hunter2 was refused"));
    assertThat(rig.host.health()).containsEntry("test", Health.down("(secret) was refused"));
  }

  @Test
  void aRefusedChangeLeavesItOut() {
    rig.start(builder());
    assertThat(
            Throwables.getStackTraceAsString(
                assertFailure(
                    () -> rig.host.setOptions(Map.of("db.key", Value.of("hunter2!"))), "denied")))
        .doesNotContain("hunter2");
  }

  @Test
  void aWarningAboutAnOptionForNoPluginLeavesItsValueOut() {
    rig.start(builder().option("bd.key", "hunter2"));
    assertThat(rig.warnings.toString()).contains("bd.key").doesNotContain("hunter2");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'key': hunter4711}",
        "{'key': 4711}",
        "{'key': 471147114711471147114711}",
        "{'kye': '4711'}",
        "{'port': 'a4711'}",
        "{'port': '${env:MORTISE_UNSET:-a4711}'}",
        "{'key': '${4711}'}",
        "'4711'"
      })
  void aMistakeInTheFileLeavesTheValueOut(String options) throws IOException {
    Path file =
        Files.writeString(
            rig.root.resolve("mortise.json"),
            ("{'version': 2, 'options': {'db': " + options + "}}").replace('\'', '"'));
    String printed =
        Throwables.getStackTraceAsString(
            assertFailure(() -> rig.start(builder().config(file)), "mortise.json:1"));
    assertThat(printed.replace(file.toString(), "")).doesNotContain("4711");
  }
}
