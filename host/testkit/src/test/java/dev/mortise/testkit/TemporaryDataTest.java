package dev.mortise.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.value.Value;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class TemporaryDataTest {
  @Test
  void aPluginsDataFolderIsDeletedAfterTheTest() {
    TestHost host =
        TestHost.of(
            plugin ->
                plugin
                    .name("db")
                    .function(
                        "save",
                        "-> STR",
                        (context, args) ->
                            Value.of(
                                Files.writeString(context.dataFolder().resolve("note"), "x")
                                    .toString())));
    Path root = host.dataRoot();
    assertThat(Path.of(host.call("db.save").asString()))
        .isEqualTo(root.resolve("db/note"))
        .exists();
    host.afterEach(null);
    assertThat(root).doesNotExist();
  }
}
