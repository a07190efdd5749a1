package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ManifestVersionTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void aHigherManifestVersionIsAnUpgrade() {
    rig.drop("a-1.jar", answering("a", "one").attribute("Mortise-Version", "1.0"));
    rig.start();
    rig.drop("a-2.jar", answering("a", "two").attribute("Mortise-Version", "1.1"));
    rig.host.rescan();
    assertThat(rig.get("a")).isEqualTo("two");
  }

  @Test
  void aDeclaredVersionWins() {
    rig.drop(
        "a.jar",
        answering("a", "x", "plugin.version(\"3\");", "").attribute("Mortise-Version", "1"));
    rig.start();
    assertThat(rig.status("a").version()).contains("3");
  }

  @Test
  void aLibrarysVersionDoesNotCount() {
    rig.drop("a/a-library.jar", new JarBuilder().attribute("Mortise-Version", "9"));
    rig.drop("a/main.jar", answering("a", "one").attribute("Mortise-Version", "1"));
    rig.start();
    assertThat(rig.status("a").version()).contains("1");
  }
}
