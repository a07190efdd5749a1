package dev.mortise.cli;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * The wrappers here are scripts that answer as Maven and Gradle do. CI's journeys run the real
 * tools.
 */
class DevCommandTest extends Commands {
  private static final String MVNW =
      """
      grep -q broken pom.xml && { echo '[ERROR] Non-parseable POM'; exit 1; }
      for word; do
        case $word in
          -Doutput=*) cp pom.xml "${word#*=}" ;;
          -Dmdep.outputFile=*) cat libraries >"${word#*=}" ;;
        esac
      done
      """;

  private Path project;
  private Path classes;

  @BeforeEach
  void writeProject() throws IOException {
    project = directory.resolve("my project");
    classes = project.resolve("out");
    write("mvnw", MVNW);
    write("libraries", "");
    writePom("<Mortise-Version>1.0</Mortise-Version>");
  }

  private void write(String file, String text) throws IOException {
    Files.createDirectories(project.resolve(file).getParent());
    Files.writeString(project.resolve(file), text);
  }

  private void writePom(String manifestEntries) throws IOException {
    write(
        "pom.xml",
        """
        <project><artifactId>a</artifactId><build>
          <outputDirectory>out</outputDirectory><sourceDirectory>src</sourceDirectory>
          <resources><resource><directory>res</directory></resource></resources>
          <plugins><plugin><artifactId>maven-jar-plugin</artifactId><configuration><archive>
            <manifestEntries>%s</manifestEntries>
          </archive></configuration></plugin></plugins>
        </build></project>
        """
            .formatted(manifestEntries));
  }

  private static JarBuilder answering(String expression) {
    return JarBuilder.plugin(
        "a", "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(" + expression + "));");
  }

  private static JarBuilder withPart(String answer) {
    return answering("\"" + answer + " \" + Part.get()")
        .source("p.a.Part", "class Part { static String get() { return \"" + answer + "\"; } }");
  }

  private void compile(JarBuilder jar) throws IOException {
    try (ZipInputStream in = new ZipInputStream(new ByteArrayInputStream(jar.bytes()))) {
      for (ZipEntry entry; (entry = in.getNextEntry()) != null; ) {
        Path file = classes.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.write(file, in.readAllBytes());
      }
    }
  }

  private Child open() throws IOException {
    Path temporary = Files.createDirectory(directory.resolve("tmp"));
    Child dev =
        Child.java(
                directory,
                List.of("-Djava.io.tmpdir=" + temporary),
                Main.class,
                "dev",
                "my project")
            .type("help\n");
    await()
        .atMost(ofSeconds(60))
        .untilAsserted(() -> assertThat(dev.out()).as(dev.err()).contains("exit"));
    return dev;
  }

  private static void awaitNote(Child dev, String text) {
    await().atMost(ofSeconds(60)).untilAsserted(() -> assertThat(dev.err()).contains(text));
  }

  private static String answer(Child dev) {
    int start = dev.out().length();
    dev.type("a.get\n");
    await()
        .atMost(ofSeconds(60))
        .until(() -> dev.out().length() > start && dev.out().endsWith("\n"));
    return dev.out().substring(start).strip();
  }

  private static void awaitAnswer(Child dev, String expected) {
    await().atMost(ofSeconds(60)).untilAsserted(() -> assertThat(answer(dev)).isEqualTo(expected));
  }

  @Test
  void theProjectGetsItsLibrariesItsManifestAndTheOtherPlugins() throws IOException {
    Path library =
        new JarBuilder()
            .source("org.lib.Tool", "public class Tool { public static String NAME = \"tool\"; }")
            .writeTo(directory.resolve("my repository/tool#1.jar"));
    Path exporter =
        JarBuilder.plugin("b", "", "public static String NAME = \" and b\";")
            .attribute("Mortise-Exports", "p.b")
            .writeTo(directory.resolve("others/b.jar"));
    write("libraries", library.toString());
    writePom(
        """
        <Mortise-Version>2.5</Mortise-Version>
        <Mortise-Imports>
          p.b,
          dev.mortise.ssm
        </Mortise-Imports>
        """);
    compile(answering("org.lib.Tool.NAME + p.b.Main.NAME").against(library).against(exporter));

    Child.Result result =
        start("dev", "my project", "--plugins", "others").type("a.get\nlist\n").finish();

    assertExit(0, result, "");
    assertThat(result.out()).startsWith("tool and b\n").containsPattern("a +2.5 +ACTIVE +a.jar");
  }

  @Test
  void aHalfWrittenCompileIsNotLoadedUntilItIsWhole() throws IOException {
    compile(withPart("old"));
    try (Child dev = open()) {
      Files.delete(classes.resolve("p/a/Part.class"));
      compile(withPart("new").omit("p/a/Part.class"));
      awaitNote(dev, "p/a/Main.class needs the class p.a.Part, which has gone");
      assertThat(answer(dev)).isEqualTo("old old");

      compile(withPart("new"));

      awaitAnswer(dev, "new new");
      assertThat(dev.finish().err()).doesNotContain("warning");
    }
  }

  @Test
  void newResourcesWaitForTheClassesOfAChangedSource() throws IOException {
    write("src/p/a/Part.java", "old");
    compile(withPart("old"));
    try (Child dev = open()) {
      write("src/p/a/Part.java", "new");
      write("out/text.txt", "copied before the compiler runs");
      awaitNote(dev, "Part.java has changed since it was compiled");
      assertThat(dev.err()).doesNotContain("is active");

      compile(withPart("new"));

      awaitAnswer(dev, "new new");
    }
  }

  @Test
  void aSignalLeavesNoTemporaryFile() throws IOException {
    compile(answering("\"old\""));
    try (Child dev = open()) {
      assertThat(directory.resolve("tmp")).isNotEmptyDirectory();

      dev.signal("TERM");
      dev.finish();

      assertThat(directory.resolve("tmp")).isEmptyDirectory();
    }
  }

  @Test
  void aVersionThatFailsLeavesTheOldOneServing() throws IOException {
    compile(answering("\"old\""));
    try (Child dev = open()) {
      compile(JarBuilder.plugin("a", "throw new Exception(\"a slip\");"));

      awaitNote(dev, "a slip");
      assertThat(answer(dev)).isEqualTo("old");
    }
  }

  @Test
  void aChangedBuildFileIsReadAgainOnceItIsValid() throws IOException {
    compile(answering("\"old\""));
    try (Child dev = open()) {
      write("pom.xml", "broken");
      awaitNote(dev, "Non-parseable POM");
      assertThat(answer(dev)).isEqualTo("old");

      writePom("<Mortise-Version>1.1</Mortise-Version>");

      awaitNote(dev, "a 1.1 (a.jar) is active");
    }
  }

  @Test
  void theProjectTakesThePlaceOfAHigherInstalledVersion() throws IOException {
    drop("a-9.jar", answering("\"installed\"").attribute("Mortise-Version", "9"));
    compile(answering("\"edited\""));

    Child.Result result = start("dev", "my project").type("a.get\n").finish();

    assertExit(0, result, "the project takes the place of", "a-9.jar");
    assertThat(result.out()).isEqualTo("edited\n");
  }

  @Test
  void aGradleSubprojectUsesTheWrapperOfItsBuild() throws IOException {
    write("settings.gradle", "");
    write("sub/build.gradle", "");
    write(
        "gradlew",
        """
        for word; do
          case $word in
            -Pmortise.description=*)
              printf 'name=sub\\noutputs=%s\\nmanifest.Mortise-Version=3\\n' "$PWD/out" >"${word#*=}" ;;
          esac
        done
        """);
    classes = project.resolve("sub/out");
    compile(answering("\"x\""));

    assertThat(start("dev", "my project/sub").type("list\n").finish().out())
        .containsPattern("a +3 +ACTIVE +sub.jar");
  }

  @Test
  void aProjectThatIsNotCompiledNamesTheCommandToRun() {
    assertExit(2, mortise("dev", "my project"), "my project is not compiled", "'./mvnw compile'");
  }

  @Test
  void aMissingBuildToolIsNamed() throws IOException {
    Files.delete(project.resolve("mvnw"));
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    String classPath = System.getProperty("java.class.path");
    List<String> command =
        List.of(
            "env",
            "PATH=" + project,
            java.toString(),
            "-cp",
            classPath,
            Main.class.getName(),
            "dev",
            ".");

    assertExit(2, new Child(project, command).finish(), "has no mvnw, and mvn is not on the PATH");
  }

  @Test
  void aParentProjectNamesItsModules() throws IOException {
    write(
        "pom.xml",
        "<project><packaging>pom</packaging><modules><module>tax</module></modules></project>");

    assertExit(2, mortise("dev", "my project"), "builds no classes", "one of: tax");
  }

  @Test
  void aFolderWithoutABuildFileIsRefused() {
    assertExit(2, mortise("dev", "."), "is no Maven or Gradle project");
  }

  @Test
  void aLockFileIsNotBypassed() throws IOException {
    Files.writeString(directory.resolve("mortise.lock"), "{\"version\":1,\"sha256\":{}}");

    assertExit(2, mortise("dev", "my project"), "mortise.lock would refuse the project's classes");
  }
}
