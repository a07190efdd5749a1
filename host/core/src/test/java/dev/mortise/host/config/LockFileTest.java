package dev.mortise.host.config;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.value.Marker;
import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class LockFileTest {
  private static final String TELLTALE =
      "static { System.setProperty(\"mortise.test.ran\", \"yes\"); }";

  @RegisterExtension final Rig rig = new Rig();

  @AfterEach
  void noRefusedCodeRan() {
    assertThat(System.clearProperty("mortise.test.ran")).isNull();
  }

  @Test
  void aChangedOrUnlistedJarIsRefusedBeforeAnyOfItsCodeRuns() {
    Path lock = rig.root.resolve("mortise.lock");
    rig.drop("a.jar", answering("a", "one"));
    rig.drop("b/b.jar", answering("b", "one", "", TELLTALE));
    rig.drop("b/lib/lib.jar", new JarBuilder());
    rig.builder().writeLockFile(lock);
    rig.drop("b/lib/lib.jar", new JarBuilder().resource("changed", ""));
    rig.drop("c.jar", answering("c", "one", "", TELLTALE));

    Host host = rig.start(rig.builder().lockFile(lock));
    rig.assertState(
        "b", PluginState.FAILED, "plugins/b/lib/lib.jar has SHA-256", "run mortise lock");
    rig.assertState("c", PluginState.FAILED, "plugins/c.jar is not listed");

    rig.drop("a.jar", answering("a", "two", "", TELLTALE));
    host.rescan();
    assertThat(rig.get("a")).isEqualTo("one");
  }

  @Test
  void aNewLockLetsAWaitingUpgradeInAndABrokenLockChangesNothing() throws IOException {
    Path lock = rig.root.resolve("mortise.lock");
    rig.drop("a.jar", answering("a", "one"));
    rig.builder().writeLockFile(lock);
    Host host = rig.start(rig.builder().lockFile(lock));
    rig.drop("a.jar", answering("a", "two"));

    Files.writeString(lock, "{");
    assertThatThrownBy(host::rescan)
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining("mortise.lock:1");
    assertThat(rig.get("a")).isEqualTo("one");
    rig.builder().writeLockFile(lock);
    host.rescan();

    assertThat(rig.get("a")).isEqualTo("two");
  }

  @Test
  void aLinkIsWrittenThroughAndTheFileKeepsItsPermissions() throws IOException {
    rig.drop("a.jar", answering("a", "one"));
    Path real = Files.writeString(rig.root.resolve("shared.lock"), "");
    Files.setPosixFilePermissions(real, PosixFilePermissions.fromString("rw-r-----"));
    Path link = Files.createSymbolicLink(rig.root.resolve("mortise.lock"), real.getFileName());

    rig.builder().writeLockFile(link);

    assertThat(link).isSymbolicLink();
    assertThat(real).content().contains("plugins/a.jar");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(real)))
        .isEqualTo("rw-r-----");
  }

  @Test
  void aLinkToAFileThatIsNotThereYetIsWrittenThrough() throws IOException {
    Path link = Files.createSymbolicLink(rig.root.resolve("mortise.lock"), Path.of("new.lock"));

    rig.builder().writeLockFile(link);

    assertThat(link).isSymbolicLink();
    assertThat(rig.root.resolve("new.lock")).content().contains("sha256");
  }

  @Test
  void aLockFileAndAPluginJarOfVersionOneLoad() {
    Path stored = Path.of("src/test/resources/formats/1");
    rig.start(
        rig.builder()
            .pluginFolder(stored.resolve("plugins"))
            .lockFile(stored.resolve("mortise.lock")));

    assertThat(rig.host.call("remote.compare", Value.of(1), Marker.LESS, Value.of(2)).asBoolean())
        .isTrue();
    assertThat(rig.warnings).isEmpty();
  }
}
