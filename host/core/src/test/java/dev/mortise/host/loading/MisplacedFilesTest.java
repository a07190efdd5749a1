package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.script.ScriptEngineFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MisplacedFilesTest {
  @RegisterExtension final Rig rig = new Rig();

  @ParameterizedTest
  @ValueSource(strings = {"a.zip", "a.WAR", "a.tar.gz"})
  void aPackedFileIsNamedOnceAndNotLoaded(String name) {
    rig.drop(name, answering("a", "x"));

    assertThat(rig.start().rescan()).noneMatch(plugin -> plugin.name().equals("a"));
    assertThat(rig.warnings).singleElement().asString().contains(name, "unpack", "sub-folder");
  }

  @Test
  void aLibraryBesideItsUserIsNamedWithTheRemedy() throws IOException {
    for (String name : List.of("rhino.jar", "rhino-engine.jar")) {
      Files.copy(Path.of("target/central", name), rig.folder.resolve(name));
    }
    ScriptEngineFactory factory = rig.start().extensions(ScriptEngineFactory.class).get(0);

    String[] words = {
      "rhino.jar holds the class org.mozilla.javascript.",
      "rhino-engine.jar lacks",
      "put both in one sub-folder"
    };
    rig.assertState("rhino.jar", PluginState.FAILED, words);
    assertThatThrownBy(factory::getScriptEngine).rootCause().hasMessageContainingAll(words);
  }
}
