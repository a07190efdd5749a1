package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.MoreFiles;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The folder of private copies. */
class PrivateCopiesTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void reloadGoesOnAfterACleanerHasTakenThePrivateFolder() throws IOException {
    rig.drop(
        "a.jar",
        JarBuilder.plugin(
            "a",
            "plugin.function(\"get\", \"-> STR\", (c, a) ->"
                + " Value.of(Main.class.getProtectionDomain().getCodeSource().getLocation().getPath()));"));
    Host host = rig.start();
    MoreFiles.deleteRecursively(Path.of(rig.get("a")).getParent().getParent());

    rig.drop("a.jar", answering("a", "two"));
    host.rescan();

    assertThat(rig.get("a")).isEqualTo("two");
  }
}
