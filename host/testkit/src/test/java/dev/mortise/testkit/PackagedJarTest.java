package dev.mortise.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.mock;

import dev.mortise.api.value.Value;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;

class PackagedJarTest {
  @TempDir Path directory;
  private TestHost host;

  private static JarBuilder shop(String answer) {
    return JarBuilder.plugin(
        "shop", "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(\"" + answer + "\"));");
  }

  private void load(JarBuilder jar) {
    host = TestHost.ofJar(jar.writeTo(directory.resolve("shop.jar")));
  }

  @AfterEach
  void close() {
    host.afterEach(mock(ExtensionContext.class));
  }

  @Test
  void standInsServeItsUses() {
    load(
        JarBuilder.plugin(
            "shop",
            "FunctionHandle h = plugin.use(\"tax.rate\", \"-> INT\");"
                + " plugin.function(\"price\", \"-> INT\", (c, a) -> h.call(c));"));
    host.standIn("tax.rate", (context, args) -> Value.of(19));

    assertThat(host.call("shop.price").asLong()).isEqualTo(19);
  }

  @Test
  void theJarRunsAndNotItsClassesOnTheClassPath() throws IOException {
    load(shop("packaged"));
    URL classes = shop("class path").writeTo(directory.resolve("classes.jar")).toUri().toURL();
    ClassLoader outer = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader tests = new URLClassLoader(new URL[] {classes}, outer)) {
      Thread.currentThread().setContextClassLoader(tests);

      assertThat(host.call("shop.get").asString()).isEqualTo("packaged");
    } finally {
      Thread.currentThread().setContextClassLoader(outer);
    }
  }

  @Test
  void aLibraryThatOnlyTheTestHasIsMissed() {
    load(JarBuilder.plugin("shop", "Class.forName(\"org.mockito.Mockito\");"));

    assertThatThrownBy(host::host).hasMessageContainingAll("shop.jar", "org.mockito.Mockito");
  }

  @Test
  void aJarThatIsNotBuiltYetIsNamed() {
    host = TestHost.ofJar(directory.resolve("shop.jar"));

    assertThatThrownBy(host::host).hasMessageContainingAll("shop.jar", "after the JAR is packaged");
  }

  @Test
  void onlyItsCopyIsDeletedAfterTheTest() {
    load(shop("packaged"));
    Path copy =
        host.host().plugins().stream().flatMap(it -> it.file().stream()).findFirst().orElseThrow();

    close();

    assertThat(Files.exists(copy.getParent())).isFalse();
    assertThat(directory.resolve("shop.jar")).exists();
  }
}
