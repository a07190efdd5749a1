package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.config.LockFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A plugin's files stay while they are needed, and lie where it expects them. */
class PluginFilesTest {
  private static final String OWN_JAR =
      "java.nio.file.Path.of(Main.class.getProtectionDomain().getCodeSource().getLocation().toURI())";

  @RegisterExtension final Rig rig = new Rig();

  private static JarBuilder computing(String statements) {
    return JarBuilder.plugin(
        "a",
        "plugin.function(\"get\", \"-> STR\", (c, a) -> Value.of(String.valueOf(get())));"
            + " plugin.function(\"jar\", \"-> STR\", (c, a) -> Value.of("
            + OWN_JAR
            + ".toString()));",
        "static int calls; static Object get() throws Exception { " + statements + " }");
  }

  private Path central(String artifact) throws IOException {
    return Files.copy(
        Path.of("target/central", artifact + ".jar"),
        Files.createDirectories(rig.folder.resolve("a/lib")).resolve(artifact + ".jar"));
  }

  private Path ownJar() {
    return Path.of(rig.host.call("a.jar").asString());
  }

  private void clean() throws IOException {
    PrivateCopies.deleteTree(ownJar().getParent().getParent());
  }

  private String callInChild() {
    Child.Result result = Child.java(rig.root, List.of(), CallOnce.class).finish();
    assertThat(result.err()).doesNotContain("Exception", "Error");
    return result.out().strip();
  }

  static final class CallOnce {
    public static void main(String[] arguments) {
      try (Host host = Host.builder().pluginFolder(Path.of("plugins")).start()) {
        System.out.println(host.call("a.get").asString());
      }
    }
  }

  @Test
  void aDatabaseLeftToItsShutdownHookKeepsItsRows() throws IOException {
    central("h2");
    rig.drop(
        "a/a.jar",
        computing(
            """
            var s = java.sql.DriverManager.getConnection("jdbc:h2:./data;WRITE_DELAY=60000").createStatement();
            s.execute("create table if not exists t(i int); insert into t values 1");
            var rows = s.executeQuery("select count(*) from t"); rows.next(); return rows.getInt(1);
            """));

    assertThat(List.of(callInChild(), callInChild(), callInChild())).containsExactly("1", "2", "3");
  }

  @Test
  void aShutdownHookLoadsAnImportedClassAndItsResource() {
    Path exporter =
        rig.drop(
            "b.jar",
            answering("b", "")
                .attribute("Mortise-Exports", "x")
                .resource("x/text", "saved")
                .source(
                    "x.Late",
                    "public class Late { public static void run() { System.out.println(new"
                        + " Scanner(Late.class.getResourceAsStream(\"text\")).next()); } }"));
    rig.drop(
        "a.jar",
        computing("Runtime.getRuntime().addShutdownHook(new Thread(() -> x.Late.run())); return 1;")
            .against(exporter)
            .attribute("Mortise-Imports", "x"));

    assertThat(callInChild().lines()).containsExactly("1", "saved");
  }

  @Test
  void aLibraryKeepsItsResourcesAfterACleaner() throws IOException {
    Path rhino = central("rhino");
    rig.drop(
        "a/a.jar",
        computing("return org.mozilla.javascript.ScriptRuntime.getMessageById(\"msg.syntax\");")
            .against(rhino));
    rig.start();
    clean();

    assertThat(rig.get("a")).isEqualTo("syntax error");
    rig.host.close();
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void aJarCanBeListedAfterACleaner() throws IOException {
    rig.drop(
        "a.jar",
        computing(
                "try (var jar = ((java.net.JarURLConnection)"
                    + " Main.class.getResource(\"/x\").openConnection()).getJarFile()) { return"
                    + " jar.getEntry(\"x\").getSize(); }")
            .resource("x", "four"));
    rig.start();
    clean();

    assertThat(rig.get("a")).isEqualTo("4");
  }

  @Test
  void aRescanAfterACleanerRestartsNothing() throws IOException {
    rig.drop("a.jar", computing("return ++calls;"));
    rig.start();
    rig.get("a");
    clean();
    rig.host.rescan();

    assertThat(rig.get("a")).isEqualTo("2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a-1.0.jar", "a/a-1.0.jar", "a/lib/a-1.0.jar"})
  void aJarKeepsItsNameAndTheFilesBesideIt(String file) throws IOException {
    Path jar = rig.drop(file, computing("return 1;"));
    Path model =
        Files.writeString(
            Files.createDirectory(jar.resolveSibling("data")).resolve("model.bin"), "weights");
    rig.start();
    Path seen = ownJar();

    assertThat(seen).hasFileName("a-1.0.jar");
    assertThat(seen.resolveSibling("data/model.bin")).hasContent("weights");
    rig.host.close();
    assertThat(seen.getParent()).doesNotExist();
    assertThat(model).hasContent("weights");
  }

  @Test
  void theCodeSourceKeepsTheBytesThatRun() throws IOException {
    Path jar = rig.drop("a.jar", computing("return 1;"));
    byte[] running = Files.readAllBytes(jar);
    rig.start();
    Files.writeString(jar, "overwritten");

    assertThat(ownJar()).hasBinaryContent(running);
  }

  @Test
  void aLockWithoutALooseClassPathEntryIsAcceptedAndKeepsItOut() throws IOException {
    new JarBuilder().resource("b", "").writeTo(rig.root.resolve("b[1].jar"));
    Path jar =
        rig.drop(
            "a.jar",
            computing("return Main.class.getResource(\"/b\") != null;")
                .attribute("Class-Path", "../b[1].jar"));
    Path file = rig.root.resolve("mortise.lock");
    LockFile lock = new LockFile(file);
    lock.add(jar, MoreFiles.asByteSource(jar).hash(Hashing.sha256()).toString());
    lock.write();
    rig.start(rig.builder().lockFile(file));

    assertThat(rig.get("a")).isEqualTo("false");
    rig.awaitWarning("a.jar", "b[1].jar", "mortise lock");
    assertThat(rig.builder().lockFile(file).writeLockFile(file)).hasSize(2);
    rig.host.rescan();
    assertThat(rig.get("a")).isEqualTo("true");
  }
}
