package dev.mortise.host.lifecycle;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Upgrades that would do harm, and leave the old version serving. */
class RefusedUpgradeTest {
  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder versioned(String name, String version) {
    return answering(name, version, "plugin.version(\"" + version + "\");", "");
  }

  @Test
  void anUpgradeThatWouldFormACycleOrFailAnIndirectImporterIsRefused() {
    rig.drop("a-1.jar", versioned("a", "1").attribute("Mortise-Exports", "xa"));
    rig.drop(
        "b.jar",
        answering("b", "fine")
            .attribute("Mortise-Imports", "xa")
            .attribute("Mortise-Exports", "xb"));
    rig.drop(
        "c.jar",
        answering(
                "c",
                "fine",
                "plugin.use(\"a.get\", \"\");",
                "public void start(Context c) { if (c.call(\"a.get\").asString().equals(\"3\"))"
                    + " throw new Error(); }")
            .attribute("Mortise-Imports", "xb"));
    Host host = rig.start();

    rig.drop(
        "a-2.jar",
        versioned("a", "2").attribute("Mortise-Exports", "xa").attribute("Mortise-Imports", "xb"));
    host.rescan();
    assertThat(List.of(rig.get("a"), rig.get("b"), rig.get("c")))
        .containsExactly("1", "fine", "fine");
    rig.drop("a-2.jar", versioned("a", "3").attribute("Mortise-Exports", "xa"));
    host.rescan();
    assertThat(List.of(rig.get("a"), rig.get("b"), rig.get("c")))
        .containsExactly("1", "fine", "fine");
  }

  @Test
  void aHalfCopiedJarCausesNoDowngradeAndItsPluginCanStillBeUnloaded() throws IOException {
    rig.drop("old.jar", versioned("a", "1"));
    Path jar = rig.drop("new.jar", versioned("a", "2"));
    Host host = rig.start();

    Files.writeString(jar, "half");
    host.rescan();
    assertThat(rig.get("a")).isEqualTo("2");

    host.unload("a");
    assertThat(host.hasFunction("a.get")).isFalse();
  }

  @Test
  void aLargeShadedUpgradeThatLostItsServiceFileIsRefused() {
    rig.drop("a.jar", answering("a", "one"));
    Host host = rig.start();
    JarBuilder shaded =
        answering("a", "two")
            .omit("META-INF/services/dev.mortise.api.Plugin")
            .service("some.Codec", "some.Impl");
    IntStream.range(0, 100).forEach(i -> shaded.resource("lib/C" + i + ".class", new byte[9]));

    rig.drop("a.jar", shaded);
    host.rescan();

    assertThat(rig.get("a")).isEqualTo("one");
    rig.assertState("a.jar", PluginState.FAILED, "merge service files");
  }
}
