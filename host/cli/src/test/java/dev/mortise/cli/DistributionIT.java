package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.mortise.host.Host;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive that the build has written. */
class DistributionIT {
  private static final Path ROOT = Path.of(System.getProperty("mortise.root"));
  private static final String NAME = "mortise-" + Host.version();
  private static final Pattern LIBRARY = Pattern.compile("(?m)^([\\w.-]+):([\\w.-]+):(\\S+) +(.+)");

  private static FileSystem zip;
  private static Path home;

  @BeforeAll
  static void open() throws IOException {
    zip = FileSystems.newFileSystem(ROOT.resolve("host/cli/target/" + NAME + ".zip"));
    home = zip.getPath(NAME);
  }

  @AfterAll
  static void close() throws IOException {
    zip.close();
  }

  @Test
  void theListNamesExactlyTheBundledLibraries() throws IOException {
    assertThat(jarsIn("lib"))
        .map(jar -> jar.getFileName().toString())
        .filteredOn(name -> !name.startsWith("mortise-"))
        .contains("guava.jar")
        .containsExactlyInAnyOrderElementsOf(
            listed().stream().map(library -> library.group(2) + ".jar").toList());
  }

  @Test
  void theListGivesTheVersionsThatTheBuildResolved() throws IOException {
    String classPath = System.getProperty("java.class.path").replace(File.separatorChar, '/');

    for (MatchResult library : listed()) {
      assertThat(classPath)
          .contains(
              String.join(
                  "/", library.group(1).replace('.', '/'), library.group(2), library.group(3), ""));
    }
  }

  @Test
  void everyOtherLicenceHasItsText() throws IOException {
    assertThat(listed())
        .map(library -> library.group(4))
        .filteredOn(licence -> !licence.startsWith("Apache-2.0"))
        .isNotEmpty()
        .allSatisfy(
            licence ->
                assertThat(home.resolve(licence.replaceFirst(".*, in ", "")))
                    .isDirectoryContaining("glob:**/LICENSE*"));
  }

  @Test
  void theNoticesOfTheLibrariesAreBesideTheList() throws IOException {
    assertThat(Files.readString(home.resolve("licenses/jackson-core/NOTICE"))).contains("Jackson");
    assertThat(Files.readString(home.resolve("licenses/commons-codec/NOTICE.txt")))
        .contains("Commons Codec");
  }

  @Test
  void theDistributionAndEachOfOurJarsHaveTheLicence() throws IOException {
    String licence = Files.readString(ROOT.resolve("LICENSE"));
    List<Path> jars = new ArrayList<>(jarsIn("repository"));
    jars.add(home.resolve("lib/mortise-cli.jar"));

    assertThat(Files.readString(home.resolve("LICENSE"))).isEqualTo(licence);
    for (Path jar : jars) {
      try (FileSystem content = FileSystems.newFileSystem(jar)) {
        assertThat(Files.readString(content.getPath("META-INF/LICENSE")))
            .as("the licence in %s", jar)
            .isEqualTo(licence);
      }
    }
  }

  @Test
  void theRepositoryHasEachPublishedModuleOfTheBuild() {
    List<String> modules =
        new ArrayList<>(List.of("api", "plugin-run", "plugin-ssm", "host", "testkit"));
    if (System.getProperty("lean") == null) {
      modules.addAll(List.of("spring-boot-starter", "flink"));
      assertThat(published("flink", "-lib.jar")).exists();
    }

    assertThat(published("parent", ".pom")).exists();
    for (String module : modules) {
      for (String suffix : List.of(".pom", ".pom.sha1", ".jar", ".jar.sha1")) {
        assertThat(published(module, suffix)).exists();
      }
    }
  }

  @Test
  void theJavadocLinksOneModuleToAnotherAndHasNoInternalPackage() throws IOException {
    assumeTrue(System.getProperty("quick") == null, "a quick build writes no Javadoc");

    assertThat(Files.readString(home.resolve("javadoc/dev/mortise/host/Host.html")))
        .contains("api/value/PluginException.html");
    assertThat(home.resolve("javadoc/dev/mortise/host/lifecycle")).doesNotExist();
  }

  @Test
  void aNewProjectNamesTheRepositoryWhereverThatIsUnpacked(@TempDir Path directory)
      throws Exception {
    Path unpacked = directory.resolve("R&D $tools");
    Files.createDirectories(unpacked.resolve("repository"));
    Path lib = Files.createDirectories(unpacked.resolve("lib"));
    for (Path jar : jarsIn("lib")) {
      Files.copy(jar, lib.resolve(jar.getFileName().toString()));
    }

    runNew(lib, directory, "weather");
    runNew(lib, directory, "--gradle", "tides");

    assertThat(List.of("weather/pom.xml", "tides/build.gradle.kts"))
        .allSatisfy(
            file ->
                assertThat(
                        Pattern.compile("file:[^<\"&$]+")
                            .matcher(Files.readString(directory.resolve(file)))
                            .results()
                            .map(url -> Path.of(URI.create(url.group()))))
                    .containsExactly(unpacked.resolve("repository").toRealPath()));
  }

  private static void runNew(Path lib, Path directory, String... arguments) throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        new ArrayList<>(
            List.of(java, "-cp", lib + File.separator + "*", Main.class.getName(), "new"));
    command.addAll(List.of(arguments));
    Path log = directory.resolve("log");
    Process process =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    assertThat(process.waitFor()).as(Files.readString(log)).isZero();
  }

  private static Path published(String module, String suffix) {
    return home.resolve(
        "repository/dev/mortise/mortise-%1$s/%2$s/mortise-%1$s-%2$s%3$s"
            .formatted(module, Host.version(), suffix));
  }

  private static List<MatchResult> listed() throws IOException {
    return LIBRARY.matcher(Files.readString(home.resolve("THIRD-PARTY.txt"))).results().toList();
  }

  private static List<Path> jarsIn(String folder) throws IOException {
    try (Stream<Path> files = Files.walk(home.resolve(folder))) {
      return files.filter(file -> file.toString().endsWith(".jar")).toList();
    }
  }
}
