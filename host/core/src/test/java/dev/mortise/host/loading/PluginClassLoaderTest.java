package dev.mortise.host.loading;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Rig;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.jar.JarFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Asks a plugin's loader and a {@link URLClassLoader} the same questions about the same files. */
class PluginClassLoaderTest {
  private static final List<String> ODD_NAMES =
      List.of(
          "a b.txt",
          "a+b.txt",
          "100%.txt",
          "%41.txt",
          "a#b?c.txt",
          "é/ü.txt",
          "a[1]{2}.txt",
          "a;b=c,d@e&f:g.txt",
          "A$B(1)~'.txt",
          "a!/b.txt",
          "d/x.txt");

  @RegisterExtension final Rig rig = new Rig();
  private ClassLoader ours;
  private URLClassLoader theirs;

  private interface Question {
    Object ask(ClassLoader loader) throws Exception;
  }

  @AfterEach
  void closeReference() throws IOException {
    theirs.close();
  }

  private static JarBuilder main(String classPath) {
    return new JarBuilder()
        .source(
            "e.Own",
            "public class Own implements Callable<Object> { public Object call() { return"
                + " Own.class.getClassLoader(); } }")
        .service(Callable.class.getName(), "e.Own")
        .attribute("Class-Path", classPath);
  }

  private void load(JarBuilder jar) throws Exception {
    theirs =
        new URLClassLoader(
            new URL[] {rig.drop("main.jar", jar).toUri().toURL()},
            ClassLoader.getPlatformClassLoader());
    ours = (ClassLoader) rig.start().extensions(Callable.class).get(0).call();
  }

  /** Returns the answer on which both agree. */
  private String same(Question question) {
    String expected = answer(question, theirs);
    assertThat(answer(question, ours)).isEqualTo(expected);
    return expected;
  }

  private static String answer(Question question, ClassLoader loader) {
    try {
      return String.valueOf(question.ask(loader));
    } catch (Exception | LinkageError e) {
      return e.getClass().getSimpleName();
    }
  }

  private static String text(URL url) throws IOException {
    try (InputStream in = url.openStream()) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static List<String> texts(ClassLoader loader, String name) throws IOException {
    List<String> texts = new ArrayList<>();
    for (URL url : Collections.list(loader.getResources(name))) {
      texts.add(text(url));
    }
    return texts;
  }

  /** Leaves out the folder of the JAR, which is the one intended difference. */
  private static String tail(URL url) {
    return url.toString().replaceFirst("file:.*?/([^/]*\\.jar)", "$1");
  }

  private Path library(String name, JarBuilder jar) {
    return jar.writeTo(rig.root.resolve("lib").resolve(name));
  }

  @Test
  void resourcesWithOddNamesHaveTheSameUrlsAndContent() throws Exception {
    JarBuilder jar = main("");
    ODD_NAMES.forEach(name -> jar.resource(name, name));
    load(jar);

    for (String name : ODD_NAMES) {
      assertThat(same(loader -> text(loader.getResource(name)))).isEqualTo(name);
      same(loader -> tail(loader.getResource(name)));
      same(loader -> text(loader.getResource(name).toURI().toURL()));
    }
  }

  @Test
  void directoriesAndIrregularNamesAreFoundAlike() throws Exception {
    load(main("").resource("d/", "").resource("d/x.txt", "x").resource("unlisted/y.txt", "y"));

    assertThat(same(loader -> tail(loader.getResource("d/")))).isEqualTo("jar:main.jar!/d/");
    for (String name :
        List.of(
            "d",
            "",
            "/",
            "unlisted",
            "unlisted/",
            "/d/x.txt",
            "d//x.txt",
            "./d/x.txt",
            "d/../d/x.txt",
            "D/X.TXT",
            "../main.jar")) {
      same(
          loader ->
              name
                  + (loader.getResource(name) == null
                      ? " absent"
                      : tail(loader.getResource(name))));
      same(loader -> name + texts(loader, name));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"d/x.txt", "META-INF/services/some.Codec"})
  void urlsConnectResolveAndCompareAlike(String name) throws Exception {
    load(main("").resource(name, "content").resource("top.txt", "top"));

    assertThat(
            same(
                loader -> {
                  JarURLConnection connection =
                      (JarURLConnection) loader.getResource(name).openConnection();
                  connection.setUseCaches(false);
                  try (JarFile file = connection.getJarFile()) {
                    return List.of(
                        connection.getEntryName(),
                        connection.getContentLengthLong(),
                        file.size(),
                        connection.getJarEntry().getSize(),
                        tail(connection.getJarFileURL()));
                  }
                }))
        .startsWith("[" + name + ", 7");
    for (String relative : List.of("/top.txt", "../top.txt", "../../top.txt", "absent", "#part")) {
      same(loader -> tail(new URL(loader.getResource(name), relative)));
      same(loader -> text(new URL(loader.getResource(name), relative)));
    }
    assertThat(
            same(
                loader -> {
                  URL url = loader.getResource(name);
                  URL parsed = new URL(url.toString());
                  return url.equals(parsed)
                      && parsed.equals(url)
                      && url.hashCode() == parsed.hashCode()
                      && new URL(url, url.toString()).equals(url);
                }))
        .isEqualTo("true");
  }

  @Test
  void aMultiReleaseJarGivesTheSameVersions() throws Exception {
    load(
        main("")
            .attribute("Multi-Release", "true")
            .resource("v.txt", "base")
            .resource("d/", "")
            .resource("META-INF/versions/11/v.txt", "11")
            .resource("META-INF/versions/99/v.txt", "99")
            .resource("META-INF/versions/11/only.txt", "only"));

    assertThat(same(loader -> texts(loader, "v.txt"))).isEqualTo("[11]");
    for (String name : List.of("v.txt", "only.txt", "d/", "d", "META-INF/versions/99/v.txt")) {
      same(loader -> tail(loader.getResource(name)));
    }
  }

  @Test
  void aClassPathIsSearchedInTheSameOrder() throws Exception {
    Files.writeString(Files.createDirectory(rig.root.resolve("conf")).resolve("who"), "conf");
    library(
        "a.jar",
        new JarBuilder()
            .resource("who", "a")
            .attribute("Class-Path", "deep.jar ../plugins/main.jar ../conf/"));
    for (String name : List.of("deep", "b[1]", "c", "d e", "f+g", "h")) {
      library(name + ".jar", new JarBuilder().resource("who", name));
    }
    load(
        main(
            "../conf/ ../lib/a.jar ../lib/b[1].jar file:../lib/c.jar ../lib/d%20e.jar"
                + " ../lib/f+g.jar ../lib/absent.jar ../lib/*.jar ../lib/a.jar "
                + rig.root.resolve("lib/h.jar").toUri()));
    assertThat(same(loader -> texts(loader, "who")))
        .isEqualTo("[conf, a, deep, b[1], c, d e, f+g, h]");
  }

  @Test
  void aClassInAFolderHidesOneInALaterJar() throws Exception {
    try (JarFile jar =
        new JarFile(
            library("a.jar", new JarBuilder().source("l.A", "public class A {}")).toFile())) {
      Files.copy(
          jar.getInputStream(jar.getEntry("l/A.class")),
          Files.createDirectories(rig.root.resolve("classes/l")).resolve("A.class"));
    }
    load(main("../classes/ ../lib/a.jar"));

    assertThat(
            same(
                loader ->
                    loader.loadClass("l.A").getProtectionDomain().getCodeSource().getLocation()))
        .endsWith("/classes/");
  }

  @Test
  void classesAreFoundAndRefusedAlike() throws Exception {
    load(main("").resource("e/Broken.class", "no class"));

    assertThat(same(loader -> loader.loadClass("e.Broken"))).isEqualTo("ClassFormatError");
    for (String name :
        List.of(
            "e.Own",
            "e/Own",
            "e.own",
            "e.Absent",
            "",
            "[Le.Own;",
            "java.lang.String",
            "java.Absent",
            "javax.sql.DataSource")) {
      same(loader -> name + loader.loadClass(name));
      same(loader -> name + Class.forName(name, false, loader));
    }
  }

  @Test
  void packagesHaveTheSameAttributesAndSeals() throws Exception {
    library("a.jar", new JarBuilder().source("e.Intruder", "public class Intruder {}"));
    load(
        main("../lib/a.jar")
            .attribute("Sealed", "true")
            .attribute("Implementation-Version", "7")
            .attribute("Specification-Title", "Own"));

    assertThat(
            same(
                loader -> {
                  Class<?> type = loader.loadClass("e.Own");
                  Package own = type.getPackage();
                  return Arrays.asList(
                      own.getImplementationVersion(),
                      own.getSpecificationTitle(),
                      own.getImplementationVendor(),
                      own.isSealed(type.getProtectionDomain().getCodeSource().getLocation()));
                }))
        .isEqualTo("[7, Own, null, true]");
    assertThat(same(loader -> loader.loadClass("e.Intruder"))).isEqualTo("SecurityException");
  }

  @Test
  void aSignedJarHasTheSameCodeSourceAndSigners() throws Exception {
    library("a.jar", new JarBuilder().source("l.A", "public class A {}"));
    library("b.jar", new JarBuilder().source("l.Unsigned", "public class Unsigned {}"));
    runTool(
        "keytool",
        "-genkeypair -keyalg EC -alias key -dname CN=Test -keystore keys -storepass secret");
    runTool("jarsigner", "-keystore keys -storepass secret lib/a.jar key");
    load(main("../lib/a.jar ../lib/b.jar"));

    assertThat(
            same(
                loader -> {
                  CodeSource source = loader.loadClass("l.A").getProtectionDomain().getCodeSource();
                  return tail(source.getLocation()) + Arrays.toString(source.getCodeSigners());
                }))
        .startsWith("a.jar")
        .contains("CN=Test");
    assertThat(same(loader -> loader.loadClass("l.Unsigned"))).isEqualTo("SecurityException");
  }

  private void runTool(String tool, String arguments) {
    List<String> command =
        new ArrayList<>(List.of(Path.of(System.getProperty("java.home"), "bin", tool).toString()));
    Collections.addAll(command, arguments.split(" ", -1));
    try (Child child = new Child(rig.root, command)) {
      assertThat(child.finish().exitCode()).isZero();
    }
  }
}
