package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompilationTest {
  @TempDir Path directory;
  private Project project;
  private Compilation last;

  @BeforeEach
  void build() throws IOException {
    project = new Project("a", folder("out"), folder("src"), folder("res"), List.of(), Map.of());
    Files.writeString(directory.resolve("src/Json.java"), "source");
    Files.writeString(directory.resolve("res/text.txt"), "text");
    Files.writeString(directory.resolve("out/text.txt"), "text");
    try (InputStream in = Json.class.getResourceAsStream("Json.class")) {
      Files.copy(in, directory.resolve("out/Json.class"));
    }
    setTime("out/text.txt", Instant.EPOCH);
    setTime("out/Json.class", Instant.EPOCH);
    last = new Compilation(project);
  }

  private List<Path> folder(String name) throws IOException {
    return List.of(Files.createDirectory(directory.resolve(name)));
  }

  private void setTime(String file, Instant time) throws IOException {
    Files.setLastModifiedTime(directory.resolve(file), FileTime.from(time));
  }

  private String unfinished() throws IOException {
    return new Compilation(project).unfinished(last);
  }

  @Test
  void aSourceThatWasOnlyTouchedNeedsNoBuild() throws IOException {
    Files.writeString(directory.resolve("src/Json.java"), "source");

    assertThat(unfinished()).isNull();
  }

  @Test
  void aSourceDatedInTheFutureIsNotWaitedFor() throws IOException {
    Files.writeString(directory.resolve("src/Json.java"), "edited");
    setTime("src/Json.java", Instant.now().plusSeconds(3600));

    assertThat(unfinished()).isNull();
  }

  @Test
  void aChangedResourceIsWaitedFor() throws IOException {
    Files.writeString(directory.resolve("res/text.txt"), "edited");

    assertThat(unfinished()).endsWith("text.txt has not been copied");
  }

  @Test
  void aResourceMayGoOnlyWithItsSource() throws IOException {
    Files.delete(directory.resolve("out/text.txt"));
    assertThat(unfinished()).endsWith("text.txt has not been copied");

    Files.delete(directory.resolve("res/text.txt"));
    assertThat(unfinished()).isNull();
  }

  @Test
  void aClassFileThatIsCutShortIsWaitedFor() throws IOException {
    Path file = directory.resolve("out/Json.class");
    byte[] whole = Files.readAllBytes(file);
    for (int length : new int[] {0, 9, whole.length / 2, whole.length - 1}) {
      Files.write(file, Arrays.copyOf(whole, length));

      assertThat(unfinished()).as("%d bytes", length).endsWith("is not a whole class file");
    }
  }
}
