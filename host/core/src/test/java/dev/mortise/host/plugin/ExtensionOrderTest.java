package dev.mortise.host.plugin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The order in which extensions are listed. */
class ExtensionOrderTest {
  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder offering(String plugin, String configure, String... classes) {
    JarBuilder jar = JarBuilder.plugin(plugin, configure);
    for (String name : classes) {
      jar.source(
          name,
          ("public class %s implements java.util.function.Supplier<String> {"
                  + " public String get() { return \"%s\"; } }")
              .formatted(name, name));
    }
    return jar.service(Supplier.class.getName(), classes);
  }

  private List<String> order() {
    return rig.host.extensions(Supplier.class).stream().map(it -> (String) it.get()).toList();
  }

  @Test
  void rankComesFirstThenTheStartThenTheServiceFile() {
    rig.drop("a.jar", offering("a", "plugin.extensionRank(Integer.MAX_VALUE);", "A"));
    rig.drop("b.jar", offering("b", "", "B2", "B1"));
    rig.drop("c.jar", offering("c", "", "C"));
    rig.drop("d.jar", offering("d", "plugin.extensionRank(-5);", "D"));
    rig.start();

    assertThat(order()).containsExactly("D", "B2", "B1", "C", "A");
  }

  @Test
  void anUpgradeUnderAnotherFileNameKeepsItsPlace() throws IOException {
    Path old = rig.drop("a.jar", offering("a", "", "A"));
    rig.drop("b.jar", offering("b", "", "B"));
    rig.start();

    Files.delete(old);
    rig.drop("z.jar", offering("a", "", "A2"));
    rig.host.rescan();

    assertThat(order()).containsExactly("A2", "B");
  }

  @Test
  void aRefusedUpgradeMovesNothing() {
    rig.drop("a.jar", offering("a", "", "A"));
    rig.drop("b.jar", offering("b", "", "B"));
    rig.start();

    rig.drop("b.jar", offering("b", "plugin.extensionRank(-1).use(\"no.f\", \"\");", "B2"));
    rig.host.rescan();

    assertThat(order()).containsExactly("A", "B");
  }

  @Test
  void aLaterPluginComesLastUntilAnUpgradeRanksIt() {
    rig.drop("b.jar", offering("b", "", "B"));
    rig.start();

    rig.drop("a.jar", offering("a", "", "A"));
    rig.host.rescan();
    assertThat(order()).containsExactly("B", "A");

    rig.drop("a.jar", offering("a", "plugin.extensionRank(-1);", "A"));
    rig.host.rescan();
    assertThat(order()).containsExactly("A", "B");
  }

  @Test
  void theManifestRanksAJarThatDeclaresNoRank() {
    String rank = "Mortise-Extension-Rank";
    rig.drop("a.jar", offering("a", "plugin.extensionRank(1);", "A").attribute(rank, "-9"));
    rig.drop("b.jar", offering("b", "", "B"));
    rig.drop(
        "c.jar",
        offering("c", "", "C")
            .omit("META-INF/services/dev.mortise.api.Plugin")
            .omit("p/c/Main.class")
            .attribute(rank, "-1"));
    rig.start();

    assertThat(rig.status("c").help()).contains("Lists no Plugin");
    assertThat(order()).containsExactly("C", "B", "A");
  }

  @Test
  void aRankThatIsNoNumberFailsItsJar() {
    rig.drop("a.jar", offering("a", "", "A").attribute("Mortise-Extension-Rank", "first"));
    rig.start();

    rig.assertState("a.jar", PluginState.FAILED, "Mortise-Extension-Rank is 'first'; give a");
  }
}
