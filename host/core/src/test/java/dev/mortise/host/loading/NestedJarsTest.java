package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NestedJarsTest {
  private static final Path RHINO = Path.of("target/central/rhino.jar");

  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder user() {
    return JarBuilder.plugin(
            "a",
            "plugin.function(\"get\", \"-> STR\", (c, a) ->"
                + " Value.of(org.mozilla.javascript.ScriptRuntime.getMessageById(\"msg.syntax\")));")
        .against(RHINO);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSpringBootJarLoads(boolean servicesAtTop) throws IOException {
    JarBuilder boot =
        new JarBuilder().resource("BOOT-INF/lib/rhino.jar", Files.readAllBytes(RHINO));
    try (JarFile plain = new JarFile(user().writeTo(rig.root.resolve("plain.jar")).toFile())) {
      for (var entry : Collections.list(plain.entries())) {
        String name = entry.getName();
        if (!name.equals(JarFile.MANIFEST_NAME)) {
          boot.resource(
              (servicesAtTop && name.startsWith("META-INF") ? "" : "BOOT-INF/classes/") + name,
              plain.getInputStream(entry).readAllBytes());
        }
      }
    }
    rig.drop("a.jar", boot);
    rig.start();

    assertThat(rig.get("a")).isEqualTo("syntax error");
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aNestedLibraryLoadsAndIsPinnedThroughItsJar() throws IOException {
    Path jar = rig.drop("a.jar", user().resource("lib/rhino.jar", Files.readAllBytes(RHINO)));
    Path lock = rig.root.resolve("mortise.lock");

    assertThat(rig.builder().writeLockFile(lock)).containsExactly(jar);
    assertThat(lock)
        .content()
        .contains(MoreFiles.asByteSource(jar).hash(Hashing.sha256()).toString());
    rig.start(rig.builder().lockFile(lock));
    assertThat(rig.get("a")).isEqualTo("syntax error");
  }

  @Test
  void aNestedPluginOrAFileThatIsNoJarStaysData() {
    rig.drop(
        "a.jar",
        answering("a", "fine")
            .resource("lib/b.jar", answering("b", "x").bytes())
            .resource("lib/c.jar", "text"));

    assertThat(rig.start().plugins()).noneMatch(plugin -> plugin.name().equals("b"));
    assertThat(rig.get("a")).isEqualTo("fine");
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aBrokenSpringBootLibraryIsNamed() {
    rig.drop("a.jar", answering("a", "fine").resource("BOOT-INF/lib/c.jar", "text"));
    rig.start();

    rig.assertState("a.jar", PluginState.FAILED, "BOOT-INF/lib/c.jar", "not a whole JAR");
  }
}
