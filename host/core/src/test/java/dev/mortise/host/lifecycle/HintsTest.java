package dev.mortise.host.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Plugin;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HintsTest {
  @RegisterExtension final Rig rig = new Rig();

  private static Plugin defining(String prototype) {
    return plugin -> plugin.name("p").function("f", prototype, (context, args) -> null);
  }

  private void assertCheckAndStartWarn(HostBuilder builder, String... words) {
    builder.check();
    rig.start(builder);
    assertThat(rig.warnings).hasSize(2).allSatisfy(warning -> assertThat(warning).contains(words));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          INT, INT -> INT    | a comma is a marker
          STR:a,INT:b        | a comma is a marker
          LIST<STR> -> INT   | Write LIST alone
          MAP<STR, INT>      | Write MAP alone
          """)
  void javaPunctuationInAPrototypeGetsAHintAndThePluginRuns(String prototype, String hint) {
    assertCheckAndStartWarn(rig.builder(defining(prototype)), "defines p.f", hint);
    rig.assertState("p", PluginState.ACTIVE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"INT , INT", "{INT, INT}", "INT<INT", "LIST < LIST"})
  void aMarkerThatIsMeantGetsNoHint(String prototype) {
    rig.start(defining(prototype));

    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aMisspeltSharedPackageGetsASuggestion() {
    assertCheckAndStartWarn(
        rig.builder().share("org.asertj"), "org.asertj", "did you mean org.assertj?");
  }

  @Test
  void aSharedPackageInAModuleOrInAJarWithoutFolderEntriesGetsNoHint() throws IOException {
    Path jar =
        new JarBuilder().resource("com/acme/spi/a.txt", "").writeTo(rig.root.resolve("a.jar"));
    try (URLClassLoader application =
        new URLClassLoader(new URL[] {jar.toUri().toURL()}, getClass().getClassLoader())) {
      rig.builder().classLoader(application).share("com.acme", "java.sql").check();
    }

    assertThat(rig.warnings).isEmpty();
  }

  private HostBuilder withFolder(String name) {
    return Host.builder()
        .pluginFolder(rig.root.resolve(name))
        .onWarning((message, cause) -> rig.warnings.add(message));
  }

  @Test
  void aMisspeltFolderGetsASuggestion() {
    assertCheckAndStartWarn(withFolder("plugnis"), "plugnis", "did you mean plugins?");
  }

  @Test
  void aWatchedFolderThatIsYetToComeGetsNoHint() {
    rig.start(withFolder("later").watch(true));

    assertThat(rig.warnings).isEmpty();
  }
}
