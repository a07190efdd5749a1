package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.Rig.relaying;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FolderTest {
  @RegisterExtension final Rig rig = new Rig();

  @Test
  void oddPathsWork() {
    rig.folder = rig.root.resolve("a b#c%20d+é!");
    rig.drop(
        "ü #1%.JAR",
        JarBuilder.plugin(
                "a",
                "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(new"
                    + " String(Main.class.getResource(\"/r"
                    + " #é.txt\").openStream().readAllBytes())));")
            .resource("r #é.txt", "fine"));
    rig.start();

    assertThat(rig.get("a")).isEqualTo("fine");
  }

  @Test
  void aCheckCanLeaveAFileOut() {
    Path provider = rig.drop("a.jar", answering("a", "one"));
    rig.drop("b.jar", relaying("b", "a"));

    assertThat(rig.builder().checkWithout(List.of(provider)))
        .filteredOn(plugin -> plugin.file().isPresent())
        .map(plugin -> plugin.name() + " " + plugin.state())
        .containsExactly("b WAITING");
  }

  @Test
  void aFolderThatIsReplacedDuringARescanLeavesNoGap() throws IOException {
    rig.drop("old/a.jar", answering("a", "one"));
    rig.drop(".new/a.jar", answering("a", "two"));
    // The warning of a ZIP comes after the folders are listed, and before their JARs are read.
    Host host =
        rig.start(
            rig.builder()
                .onWarning(
                    (message, cause) -> {
                      if (message.contains("x.zip")) {
                        rename(".new", "new");
                        rename("old", ".old");
                      }
                    }));
    Files.createFile(rig.folder.resolve("x.zip"));

    host.rescan();

    assertThat(rig.get("a")).isEqualTo("two");
  }

  private void rename(String from, String to) {
    assertThat(rig.folder.resolve(from).toFile().renameTo(rig.folder.resolve(to).toFile()))
        .isTrue();
  }

  @Test
  void strayFilesAndFoldersArePassedOverQuietly() throws IOException {
    for (String name :
        List.of(
            "._x.jar",
            ".DS_Store",
            "x.jar.part",
            "x-sources.jar",
            "x-javadoc.jar",
            "notes/readme.txt",
            "project/target/x.jar",
            ".git/x.jar")) {
      Files.createDirectories(rig.folder.resolve(name).getParent());
      Files.writeString(rig.folder.resolve(name), "junk");
    }

    assertThat(rig.start().plugins()).extracting(PluginStatus::name).containsExactly("run", "ssm");
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aFolderMadeAfterStartIsWatchedAndSoIsTheTargetOfALink() throws IOException {
    Files.delete(rig.folder);
    Host host = rig.start(rig.builder().watch(true));
    Path target = answering("a", "one").writeTo(rig.root.resolve("elsewhere.bin"));

    Files.createSymbolicLink(Files.createDirectory(rig.folder).resolve("a.jar"), target);
    eventually(() -> host.hasFunction("a.get"));
    answering("a", "two").writeTo(target);
    eventually(() -> rig.get("a").equals("two"));
  }

  @Test
  void aReadOnlyFolderIsNeverWritten() throws IOException {
    Path jar = rig.drop("a.jar", answering("a", "fine"));
    Files.setPosixFilePermissions(jar, PosixFilePermissions.fromString("r--r--r--"));
    Files.setPosixFilePermissions(rig.folder, PosixFilePermissions.fromString("r-xr-xr-x"));
    String stamp = Source.stamp(rig.folder);

    rig.start(rig.builder().watch(true));
    assertThat(rig.get("a")).isEqualTo("fine");
    rig.host.close();

    assertThat(Source.stamp(rig.folder)).isEqualTo(stamp);
    Files.setPosixFilePermissions(rig.folder, PosixFilePermissions.fromString("rwx------"));
  }

  @Test
  void pluginsComeFromSeveralFoldersAndNothingLoadsUnasked() {
    rig.drop("b.jar", relaying("b", "a"));
    answering("a", "fine").writeTo(rig.root.resolve("more/a.jar"));
    Host host = rig.start(rig.builder().pluginFolder(rig.root.resolve("more")));
    rig.drop("c.jar", answering("c", "late"));

    assertThat(rig.get("b")).isEqualTo("fine");
    assertThat(host.hasFunction("c.get")).isFalse();
  }

  @Test
  void startingAHundredLargeJarsReadsNoClassThatIsNotUsed() {
    JarBuilder jar =
        JarBuilder.plugin("a", "")
            .source(
                "p.a.Main",
                """
                public class Main implements Plugin { public void configure(Definitions p) throws Exception {
                  p.name(new String(Main.class.getResourceAsStream("/name").readAllBytes())); } }
                """);
    IntStream.range(0, 300).forEach(i -> jar.resource("big/C" + i + ".class", new byte[2000]));
    IntStream.range(0, 100).forEach(i -> rig.drop("p" + i + ".jar", jar.resource("name", "p" + i)));

    // Reading any of those classes would break this limit.
    Host host = rig.start(rig.builder().limit(Limit.ENTRY_BYTES, 1999));

    assertThat(host.plugins())
        .hasSize(102)
        .allMatch(plugin -> plugin.state() == PluginState.ACTIVE);
  }

  @Test
  void privateCopiesAreClosedToOthersAndThoseOfAKilledHostAreClearedByTheNext() throws IOException {
    rig.drop("a.jar", answering("a", "fine"));
    Path temporary = Files.createDirectory(rig.root.resolve("tmp"));
    List<String> options = List.of("-Djava.io.tmpdir=" + temporary);
    try (Child killed = Child.java(rig.root, options, Serve.class);
        Child alive = Child.java(rig.root, options, Serve.class)) {
      eventually(() -> killed.out().contains("fine") && alive.out().contains("fine"));
      for (File folder : temporary.toFile().listFiles()) {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.toPath())))
            .isEqualTo("rwx------");
      }
      killed.signal("KILL");
      killed.finish();
      assertThat(temporary.toFile().list()).hasSize(2);

      Child.java(rig.root, options, Serve.class).finish();
      assertThat(temporary.toFile().list()).hasSize(1);
      assertThat(alive.finish().exitCode()).isZero();
      assertThat(temporary).isEmptyDirectory();
    }
  }

  static final class Serve {
    public static void main(String[] arguments) throws IOException {
      try (Host host = Host.builder().pluginFolder(Path.of("plugins")).start()) {
        System.out.println(host.call("a.get"));
        System.in.readAllBytes();
      }
    }
  }
}
