package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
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

  @Test
  void eachPluginOfTheClassPathHasItsOwnJarsVersion() throws IOException {
    URL[] jars = {
      urlOf("a 1.jar", answering("a", "x").attribute("Mortise-Version", "1.5")),
      urlOf("b.jar", answering("b", "x").attribute("Mortise-Version", "2")),
      urlOf("c.jar", answering("c", "x"))
    };
    try (URLClassLoader loader = new URLClassLoader(jars, getClass().getClassLoader())) {
      rig.start(rig.builder().classLoader(loader));
      assertThat(rig.status("a").version()).contains("1.5");
      assertThat(rig.status("b").version()).contains("2");
      assertThat(rig.status("c").version()).isEmpty();
    }
  }

  private URL urlOf(String file, JarBuilder jar) throws IOException {
    return jar.writeTo(rig.root.resolve(file)).toUri().toURL();
  }

  @Test
  void aFolderOfExtensionsWithALibraryHasAVersion() {
    rig.drop("a/lib/library.jar", new JarBuilder());
    rig.drop(
        "a/main.jar",
        new JarBuilder()
            .source("Job", "public class Job implements Runnable { public void run() {} }")
            .service("java.lang.Runnable", "Job")
            .attribute("Mortise-Version", "4"));
    rig.start();
    assertThat(rig.status("a").version()).contains("4");
  }
}
