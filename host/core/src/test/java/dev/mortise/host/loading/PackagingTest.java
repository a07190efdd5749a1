package dev.mortise.host.loading;

import static dev.mortise.host.Rig.answering;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Plugin;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.Rig;
import dev.mortise.host.spi.Greeting;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PackagingTest {
  private static final String SERVICES = "META-INF/services/dev.mortise.api.Plugin";

  @RegisterExtension final Rig rig = new Rig();

  private void assertFailsAlone(String... inReason) {
    rig.drop("good.jar", answering("good", "fine"));
    rig.start();
    rig.assertState("bad.jar", PluginState.FAILED, inReason);
    assertThat(rig.get("good")).isEqualTo("fine");
    assertThat(rig.warnings).singleElement().asString().contains("bad.jar");
  }

  static Stream<byte[]> noJars() {
    byte[] whole = answering("bad", "x").bytes();
    return Stream.of(
        new byte[0],
        Arrays.copyOf(whole, whole.length / 2),
        Arrays.copyOf(whole, whole.length - 3),
        "<html>404</html>".getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("noJars")
  void aFileThatIsNoJar(byte[] bytes) throws IOException {
    Files.write(rig.folder.resolve("bad.jar"), bytes);
    assertFailsAlone("not a whole JAR");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "static { boom(); }",
        "public Main() { boom(); }",
        "public void initialize(Context c) { boom(); }",
        "public void start(Context c) { boom(); }"
      })
  void anErrorFromPluginCode(String member) {
    rig.drop(
        "bad.jar",
        JarBuilder.plugin(
            "bad", "", member + " static void boom() { throw new OutOfMemoryError(\"boom\"); }"));
    assertFailsAlone("OutOfMemoryError: boom");
  }

  @Test
  void anExceptionThatCannotEvenBePrinted() {
    rig.drop(
        "bad.jar",
        JarBuilder.plugin(
            "bad",
            "throw new Odd();",
            "static class Odd extends Exception { public String getMessage() { throw new"
                + " IllegalStateException(); } }"));
    assertFailsAlone("p.bad.Main$Odd");
  }

  @Test
  void healthyExtensionsAreReturnedBesideBrokenOnes() {
    String supplier =
        "implements java.util.function.IntSupplier { public int getAsInt() { return 7; } ";
    rig.drop(
        "ext.jar",
        new JarBuilder()
            .source(
                "e.Broken",
                "public class Broken "
                    + supplier
                    + "static { if (true) throw new Error(\"boom\"); } }")
            .source("e.Fine", "public class Fine " + supplier + "}")
            .service(IntSupplier.class.getName(), "e.Broken", "e.Missing", "e.Fine"));

    assertThat(rig.start().extensions(IntSupplier.class))
        .extracting(IntSupplier::getAsInt)
        .containsExactly(7);
    rig.awaitWarning("ext.jar", "e.Broken", "boom");
    rig.awaitWarning("ext.jar", "e.Missing");
  }

  @Test
  void aServiceFileThatNamesAMissingClass() {
    rig.drop("bad.jar", new JarBuilder().resource(SERVICES, "com.acme.Gone"));
    assertFailsAlone("com.acme.Gone not found");
  }

  @Test
  void aServiceFileWithALineThatIsNoName() {
    rig.drop("bad.jar", new JarBuilder().resource(SERVICES, "# providers\ncom.acme.Main,"));
    assertFailsAlone(": " + SERVICES + ":2: Illegal provider-class name");
  }

  @Test
  void aMissingLibrary() {
    rig.drop(
        "bad.jar",
        JarBuilder.plugin("bad", "new lib.Helper();")
            .source("lib.Helper", "public class Helper {}")
            .omit("lib/Helper.class"));
    assertFailsAlone("lib/Helper", "lib/ folder");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE"})
  void aServiceFileWithAMarkLineEndsAndComments(String charset) {
    rig.drop(
        "a.jar",
        answering("a", "fine")
            .resource(
                SERVICES,
                "\uFEFFp.a.Main # it\r\n\r\n# more\r\n  p.a.Main\r\n"
                    .getBytes(Charset.forName(charset))));
    rig.start();

    assertThat(rig.get("a")).isEqualTo("fine");
    assertThat(rig.warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aProviderWithNoServiceFile(boolean shadedWithOthers) {
    JarBuilder jar = answering("bad", "x").omit(SERVICES);
    rig.drop("bad.jar", shadedWithOthers ? jar.service("some.Codec", "some.Impl") : jar);
    assertFailsAlone("p.bad.Main", SERVICES, "merge service files");
  }

  @ParameterizedTest
  @ValueSource(strings = {"p.a.Main", "p.a.Factory", "p.a.Both"})
  void aProviderDeclaredOnlyInModuleInfo(String provider) {
    rig.drop(
        "a.jar",
        answering("a", "fine")
            .omit(SERVICES)
            .source(
                "p.a.Factory",
                "public class Factory { public static Plugin provider() { return new Main(); } }")
            .source(
                "p.a.Both",
                "public class Both implements Plugin { public void configure(Definitions plugin) {}"
                    + " public static Plugin provider() { return new Main(); } }")
            .source(
                "module-info",
                "module a { requires dev.mortise.api; provides dev.mortise.api.Plugin with "
                    + provider
                    + "; }"));
    rig.start();

    assertThat(rig.get("a")).isEqualTo("fine");
  }

  @Test
  void aClassFileForANewerJava() {
    rig.drop(
        "bad.jar",
        answering("bad", "x")
            .edit(
                "p/bad/Main.class",
                bytes -> {
                  bytes[7] = 99 + 44 - 256;
                  return bytes;
                }));
    assertFailsAlone("p.bad.Main needs Java 99", "runs on Java " + Runtime.version().feature());
  }

  @Test
  void aManifestThatAsksForANewerApi() {
    rig.drop("bad.jar", answering("bad", "x").attribute("Mortise-Api", "99.1"));
    assertFailsAlone("Mortise API 99.1", "this host is " + Host.version());
  }

  @Test
  void aCallToAMethodOfANewerApi() {
    rig.drop(
        "bad.jar",
        JarBuilder.plugin("bad", "plugin.help(\"\");")
            .edit(
                "p/bad/Main.class",
                bytes ->
                    new String(bytes, StandardCharsets.ISO_8859_1)
                        .replace("help", "hint")
                        .getBytes(StandardCharsets.ISO_8859_1)));
    assertFailsAlone("Definitions.hint", "newer Mortise API than this host's, " + Host.version());
  }

  @Test
  void theHostsCopyOfTheApiAndOfASharedInterfaceWins() throws IOException {
    JarBuilder jar =
        answering("a", "fine")
            .source(
                "p.a.Hi",
                "public class Hi implements dev.mortise.host.spi.Greeting { public String greet() {"
                    + " return \"hi\"; } }")
            .service(Greeting.class.getName(), "p.a.Hi");
    for (Class<?> type : List.of(Plugin.class, Greeting.class)) {
      try (InputStream in = type.getResourceAsStream(type.getSimpleName() + ".class")) {
        jar.resource(type.getName().replace('.', '/') + ".class", in.readAllBytes());
      }
    }
    rig.drop("a.jar", jar);
    Host host = rig.start(rig.builder().share("dev.mortise.host.spi"));
    host.rescan();

    assertThat(host.extensions(Greeting.class)).extracting(Greeting::greet).containsExactly("hi");
    assertThat(rig.warnings)
        .singleElement()
        .asString()
        .contains("a.jar bundles dev.mortise.api, dev.mortise.host.spi");
  }

  @Test
  void jarsBehaveAsUnderUrlClassLoader() {
    Path library =
        rig.drop(
            "lib/helper.jar",
            new JarBuilder()
                .source("lib.Helper", "public class Helper {}")
                .attribute("Implementation-Version", "7")
                .attribute("Multi-Release", "true")
                .resource("which.txt", "base")
                .resource("META-INF/versions/11/which.txt", "eleven"));
    rig.drop(
        "a.jar",
        JarBuilder.plugin(
                "a",
                """
                plugin.function("get", "-> STR", (c, a) -> Value.of(lib.Helper.class.getPackage().getImplementationVersion()
                    + new String(Main.class.getResource("/which.txt").openStream().readAllBytes())));
                """)
            .against(library)
            .attribute("Class-Path", "lib/helper.jar lib/absent.jar"));
    rig.start();

    assertThat(rig.get("a")).isEqualTo("7eleven");
    assertThat(rig.warnings).isEmpty();
  }

  @Test
  void jarsPastTheLimitsAreRefusedInASmallHeap() throws IOException {
    byte[] huge = new byte[65 << 20];
    rig.drop("class.jar", answering("a", "x").resource("p/a/Main.class", huge));
    rig.drop("service.jar", new JarBuilder().resource(SERVICES, huge));
    try (RandomAccessFile sparse =
            new RandomAccessFile(rig.folder.resolve("big.jar").toFile(), "rw");
        ZipOutputStream zip =
            new ZipOutputStream(Files.newOutputStream(rig.folder.resolve("manifest.jar")))) {
      sparse.setLength(3L << 30);
      zip.putNextEntry(new ZipEntry(JarFile.MANIFEST_NAME));
      zip.write(huge);
    }
    rig.drop("good.jar", answering("good", "fine"));

    String out = Child.java(rig.root, List.of("-Xmx64m"), ListPlugins.class).finish().out();

    assertThat(out.lines().filter(line -> line.contains("past the limit of 67108864"))).hasSize(3);
    assertThat(out)
        .contains("past the limit of 2147483648", "good (good.jar) is active")
        .doesNotContain("OutOfMemory");
  }

  static final class ListPlugins {
    public static void main(String[] arguments) {
      Host.builder().pluginFolder(Path.of("plugins")).check().forEach(System.out::println);
    }
  }
}
