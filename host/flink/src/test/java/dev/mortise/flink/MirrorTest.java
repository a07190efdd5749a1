package dev.mortise.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A mirror and its watch, which each test moves on look by look. */
class MirrorTest {
  private static final byte[] OLD = new JarBuilder().resource("v", "1").bytes();
  private static final byte[] NEW = new JarBuilder().resource("v", "a later one").bytes();

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();
  private Mirror mirror;
  private FolderWatch watch;
  private int rescans;
  private boolean rescanApplies = true;

  /** Returns the copies of a folder in all mirrors that exist. */
  static List<Path> mirrorsOf(Path folder) throws IOException {
    try (Stream<Path> all = Files.list(Path.of(System.getProperty("java.io.tmpdir")))) {
      return all.filter(path -> path.getFileName().toString().startsWith("mortise-flink-"))
          .map(home -> Path.of(home + "/root" + folder))
          .filter(Files::exists)
          .toList();
    }
  }

  private void start(String location) {
    HostSettings settings =
        PluginFolder.at(location).watch(true).watchInterval(Duration.ofSeconds(5)).settings();
    mirror = Mirror.of(settings, warnings::add);
    watch =
        new FolderWatch(
            settings,
            mirror,
            () -> {
              rescans++;
              return rescanApplies;
            },
            warnings::add);
  }

  private void start() {
    start(RemoteFiles.uriOf(folder));
  }

  @AfterEach
  void close() {
    RemoteFiles.reset();
    if (mirror != null) {
      mirror.close();
    }
  }

  private void look(int times) {
    for (int i = 0; i < times; i++) {
      watch.look();
    }
  }

  private Path write(String name, byte[] bytes) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.write(folder.resolve(name), bytes);
  }

  private Path copyOf(String name) {
    return mirror.local(folder.resolve(name).toString());
  }

  @Test
  void everythingButHiddenFilesIsCopied() throws IOException {
    List<String> names = List.of("a b%20#é.jar", "p/lib/q.jar", "p/rates.txt");
    for (String name : names) {
      write(name, OLD);
    }
    write(".upload/r.jar", OLD);

    start();

    assertThat(names).allSatisfy(name -> assertThat(copyOf(name)).hasBinaryContent(OLD));
    assertThat(copyOf(".upload")).doesNotExist();
  }

  @Test
  void aChangeIsTakenWhenTwoLooksAgree() throws IOException {
    write("p.jar", OLD);
    start();
    write("p.jar", NEW);

    look(1);
    assertThat(copyOf("p.jar")).hasBinaryContent(OLD);
    look(3);

    assertThat(copyOf("p.jar")).hasBinaryContent(NEW);
    assertThat(rescans).isEqualTo(1);
  }

  @Test
  void aFileThatHasNotChangedIsNotReadAgain() throws IOException {
    write("p.jar", OLD);
    start();
    List<String> read = new ArrayList<>();
    RemoteFiles.beforeOpen = file -> read.add(file.getName());

    write("q.jar", NEW);
    look(2);

    assertThat(read).containsExactly("q.jar");
  }

  @Test
  void aLocalChangeThatKeepsSizeAndTimeIsSeen() throws IOException {
    Path file = write("rates.txt", new byte[] {1});
    FileTime time = Files.getLastModifiedTime(file);
    start(folder.toString());

    Object changed = Files.getAttribute(file, "unix:ctime");
    while (Files.getAttribute(file, "unix:ctime").equals(changed)) {
      Files.setLastModifiedTime(write("rates.txt", new byte[] {2}), time);
    }
    look(2);

    assertThat(copyOf("rates.txt")).hasBinaryContent(new byte[] {2});
  }

  @Test
  void aHalfWrittenJarHoldsBackItsWholeFolderAndNoOther() throws IOException {
    write("p/p-1.jar", OLD);
    start();
    Files.delete(folder.resolve("p/p-1.jar"));
    write("p/p-2.jar", NEW);
    write("p/lib/q.jar", Arrays.copyOf(NEW, NEW.length / 2));
    write("other.jar", NEW);

    look(4);
    assertThat(copyOf("p").toFile().list()).containsExactly("p-1.jar");
    assertThat(copyOf("other.jar")).exists();
    assertThat(warnings).singleElement().asString().contains("p/lib/q.jar is not a whole JAR");

    write("p/lib/q.jar", NEW);
    look(2);
    assertThat(copyOf("p").toFile().list()).containsExactlyInAnyOrder("p-2.jar", "lib");
  }

  @Test
  void nothingIsTakenIfTheFolderChangesDuringTheCopy() throws IOException {
    start();
    write("p/p.jar", NEW);
    RemoteFiles.beforeOpen = file -> write("p/lib/q.jar", NEW);

    look(2);

    assertThat(copyOf("p")).doesNotExist();
    assertThat(rescans).isZero();
  }

  @Test
  void nothingIsTakenIfOneFileCannotBeRead() throws IOException {
    start();
    write("p/a.jar", NEW);
    write("p/b.jar", NEW);
    RemoteFiles.beforeOpen =
        file -> {
          if (file.getName().equals("b.jar")) {
            throw new IOException("connection reset");
          }
        };

    look(3);

    assertThat(copyOf("p")).doesNotExist();
    assertThat(warnings).singleElement().asString().contains("connection reset");
  }

  @Test
  void deletionsAreFollowedAndAFileCanTakeAFoldersName() throws IOException {
    write("p.jar", OLD);
    write("q/lib/q.jar", OLD);
    start();

    Files.delete(folder.resolve("p.jar"));
    FileUtils.deleteDirectory(folder.resolve("q").toFile());
    write("q", NEW);
    look(2);

    assertThat(copyOf("p.jar")).doesNotExist();
    assertThat(copyOf("q")).hasBinaryContent(NEW);
  }

  @Test
  void anUnreachableFolderIsNoEmptyOneAndIsReportedOnce() throws IOException {
    write("p.jar", OLD);
    start();

    RemoteFiles.isDown = true;
    write("p.jar", NEW);
    look(5);
    assertThat(copyOf("p.jar")).hasBinaryContent(OLD);
    assertThat(warnings).singleElement().asString().contains("does not answer", "go on serving");

    RemoteFiles.isDown = false;
    look(2);
    assertThat(copyOf("p.jar")).hasBinaryContent(NEW);
  }

  @Test
  void filesThatNeverHoldStillAreReported() throws IOException {
    start();

    for (int size = 1; size < 40; size++) {
      write("plugin.log", new byte[size]);
      look(1);
    }

    assertThat(warnings).singleElement().asString().contains("keep changing");
  }

  @Test
  void anUpgradeThatWasNotAppliedIsRetriedAtDoublingIntervals() throws IOException {
    start();
    rescanApplies = false;
    write("p.jar", NEW);
    List<Integer> due = new ArrayList<>();

    for (int i = 1; i <= 30; i++) {
      look(1);
      if (rescans > due.size()) {
        due.add(i);
      }
    }

    assertThat(due).containsExactly(2, 5, 11, 23);
  }

  @Test
  void aFirstCopyThatFailsLeavesNothing() throws IOException {
    write("p.jar", OLD);
    Files.createSymbolicLink(folder.resolve("loop"), folder);

    assertThatThrownBy(this::start).hasMessageContaining("deeper than the limit of 32 folders");
    assertThat(mirrorsOf(folder)).isEmpty();
  }
}
