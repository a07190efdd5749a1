package dev.mortise.host.plugin;

import static dev.mortise.host.Rig.assertFailure;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Context;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DataFolderTest {
  @RegisterExtension final Rig rig = new Rig();

  private Context configured(String json) throws IOException {
    return rig.live(
        rig.builder().config(Files.writeString(rig.root.resolve("mortise.json"), json)));
  }

  @Test
  void itIsMadeBesideTheConfigurationOnFirstUse() throws IOException {
    Context context = configured("{\"version\": 1}");
    assertThat(rig.root.resolve("data")).doesNotExist();
    assertThat(context.dataFolder()).isDirectory().isEqualTo(rig.root.resolve("data/test"));
  }

  @Test
  void itKeepsItsFilesForTheNextHost() throws IOException {
    String json = "{\"version\": 2, \"data\": \"var\"}";
    Files.writeString(configured(json).dataFolder().resolve("note"), "kept");
    rig.host.close();
    assertThat(configured(json).dataFolder().resolve("note"))
        .hasContent("kept")
        .startsWith(rig.root.resolve("var"));
  }

  @Test
  void aRootThatIsAFileIsNamed() throws IOException {
    Path file = Files.createFile(rig.root.resolve("taken"));
    assertFailure(rig.live(rig.builder().dataRoot(file))::dataFolder, "plugin test", "taken");
  }

  @Test
  void aNameThatIsAPathIsRefused() {
    rig.start(plugin -> plugin.name("../up"));
    assertThat(rig.host.plugins())
        .filteredOn(it -> it.state() == PluginState.FAILED)
        .singleElement()
        .asString()
        .contains("../up");
  }
}
