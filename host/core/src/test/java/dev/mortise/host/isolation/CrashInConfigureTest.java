package dev.mortise.host.isolation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class CrashInConfigureTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void enableGivesThePluginAnotherChild() throws IOException {
    Path poison = Files.createFile(rig.root.resolve("poison"));
    Path apart = rig.root.resolve("apart");
    JarBuilder.plugin(
            "frail",
            """
            String poison = new String(getClass().getResourceAsStream("/poison").readAllBytes());
            if (new java.io.File(poison).exists()) Runtime.getRuntime().halt(9);
            plugin.function("get", "-> STR", (c, a) -> Value.of("alive"));
            """)
        .resource("poison", poison.toString())
        .writeTo(apart.resolve("frail.jar"));
    rig.start(rig.builder().isolatedFolder(apart));
    rig.assertState("frail", PluginState.FAILED, "configure failed", "exit code 9");
    Files.delete(poison);

    rig.host.enable("frail");

    assertThat(rig.get("frail")).isEqualTo("alive");
  }
}
