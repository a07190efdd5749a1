package dev.mortise.host.plugin;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** JARs that offer extensions, with or without a plugin. */
class ExtensionJarTest {
  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder versioned(String name, String version) {
    return answering(name, version, "plugin.version(\"" + version + "\");", "");
  }

  @Test
  void namesMadeFromFilesDisplaceNothing() throws IOException {
    rig.drop("real.jar", versioned("tax", "1"));
    for (String file :
        List.of(
            "tax-2024-rates.jar", "tax-9.jar", "acme-3ds.jar", "acme-2fa.jar", "甲.jar", "乙.jar")) {
      rig.drop(file, new JarBuilder().service("some.Service", "some.Provider"));
    }
    Files.createSymbolicLink(
        Files.createDirectory(rig.folder.resolve("loop")).resolve("lib"), Path.of("lib"));

    assertThat(rig.start().plugins())
        .filteredOn(plugin -> plugin.state() != PluginState.ACTIVE)
        .map(plugin -> plugin.file().orElseThrow().getFileName().toString())
        .containsExactly("loop", "tax-9.jar");
    assertThat(rig.get("tax")).isEqualTo("1");
  }

  @Test
  void twoEntriesOfOneNameAndTwoProvidersWithOneFaultHideNothing() throws IOException {
    Host host = rig.start();
    byte[] bytes =
        answering("a", "fine")
            .resource("LICENSE-1", "one")
            .resource("LICENSE-2", "other")
            .source("e.Base", "public class Base implements Runnable { public void run() {} }")
            .omit("e/Base.class")
            .source("e.A", "public class A extends Base {}")
            .source("e.B", "public class B extends Base {}")
            .source("e.C", "public class C implements Runnable { public void run() {} }")
            .service("java.lang.Runnable", "e.A", "e.B", "e.C")
            .bytes();
    Files.writeString(
        rig.folder.resolve("a.jar"),
        new String(bytes, StandardCharsets.ISO_8859_1).replace("LICENSE-2", "LICENSE-1"),
        StandardCharsets.ISO_8859_1);

    host.rescan();

    assertThat(host.extensions(Runnable.class)).hasSize(1);
  }
}
