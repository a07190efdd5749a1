package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginStatus;
import java.nio.file.Path;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With a lock file, nothing but the pinned JARs has an effect. */
class LockFileVerifierTest {
  @RegisterExtension final Rig rig = new Rig();

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aClassPathIsReadOnlyThroughItsPinnedCopies(boolean absolute) {
    Function<String, JarBuilder> library = text -> new JarBuilder().resource("r", text);
    Path original = library.apply("pinned").writeTo(rig.root.resolve("libs/l.jar"));
    rig.drop(
        "a.jar",
        JarBuilder.plugin(
                "a",
                """
                plugin.function("get", "-> STR", (c, a) -> Value.of(Collections.list(Main.class.getClassLoader().getResources("r")).size() + new String(Main.class.getResourceAsStream("/r").readAllBytes())));
                """)
            .attribute("Class-Path", ". " + (absolute ? original.toString() : "../libs/l.jar")));
    Path lock = rig.root.resolve("mortise.lock");
    rig.builder().writeLockFile(lock);
    rig.start(rig.builder().lockFile(lock));

    library.apply("swapped").writeTo(original);

    assertThat(rig.get("a")).isEqualTo("1pinned");
  }

  @Test
  void aJarThatTheLockRefusesStopsNothingWithItsManifest() {
    rig.drop("a.jar", answering("a", "fine").attribute("Mortise-Imports", "dev.mortise.ssm"));
    rig.drop("ext.jar", new JarBuilder().service("some.Service", "some.Provider"));
    Path lock = rig.root.resolve("mortise.lock");
    rig.builder().writeLockFile(lock);
    Host host = rig.start(rig.builder().lockFile(lock));

    rig.drop(
        "stray.jar",
        new JarBuilder()
            .attribute("Mortise-Exports", "dev.mortise.ssm")
            .attribute("Class-Path", "ext.jar"));

    assertThat(host.rescan()).extracting(PluginStatus::name).containsExactly("stray");
  }
}
