package dev.mortise.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.JarBuilder;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The JAR for Flink's {@code lib/}. */
class LibJarIT {
  private static final Path LIB = Path.of(System.getProperty("mortise.lib"));

  @Test
  void itHoldsNoClassOutsideOurPackagesAndTheApiKeepsItsName() throws IOException {
    try (JarFile jar = new JarFile(LIB.toFile())) {
      assertThat(jar.stream().map(JarEntry::getName).filter(name -> name.endsWith(".class")))
          .contains("dev/mortise/api/Plugin.class")
          .allMatch(name -> name.startsWith("dev/mortise/"));
    }
  }

  @Test
  void itOffersFlinkOnlyItsFactoryAndOurOwnServices() throws IOException {
    try (JarFile jar = new JarFile(LIB.toFile())) {
      assertThat(jar.stream().map(JarEntry::getName))
          .filteredOn(name -> name.matches("META-INF/services/(?!dev\\.mortise\\.).+"))
          .containsExactly("META-INF/services/org.apache.flink.table.factories.Factory");
    }
  }

  /** A library is inside if a class of its own JAR is there under the new name. */
  @Test
  void itListsExactlyTheLibrariesInsideItAndKeepsTheirNotices() throws IOException {
    try (JarFile jar = new JarFile(LIB.toFile())) {
      List<String> inside = new ArrayList<>();
      for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
        if (entry.endsWith(".jar") && isRelocatedInto(jar, entry)) {
          inside.add(Path.of(entry).getFileName().toString());
        }
      }

      assertThat(
              Pattern.compile("(?m)^[\\w.]+:([\\w-]+):(\\S+)")
                  .matcher(text(jar, "META-INF/THIRD-PARTY.txt"))
                  .results()
                  .map(library -> library.group(1) + "-" + library.group(2) + ".jar"))
          .isNotEmpty()
          .containsExactlyInAnyOrderElementsOf(inside);
      assertThat(text(jar, "META-INF/NOTICE")).contains("Jackson", "Maven Artifact Resolver");
      assertThat(text(jar, "META-INF/FastDoubleParser-LICENSE")).contains("MIT");
      assertThat(text(jar, "META-INF/ASM-LICENSE")).contains("INRIA");
    }
  }

  private static boolean isRelocatedInto(JarFile jar, String library) throws IOException {
    try (JarFile own = new JarFile(library)) {
      return own.stream()
          .map(JarEntry::getName)
          .filter(name -> name.endsWith(".class"))
          .anyMatch(name -> jar.getEntry("dev/mortise/flink/shaded/" + name) != null);
    }
  }

  private static String text(JarFile jar, String name) throws IOException {
    return new String(jar.getInputStream(jar.getEntry(name)).readAllBytes(), UTF_8);
  }

  /** The lock file needs Jackson, the range needs Maven's code, and the import the manifest. */
  @Test
  void aHostRunsFromItAloneWithBothBundledPlugins(@TempDir Path folder) throws Exception {
    Jars.rule(1).writeTo(folder.resolve("plugins/rule.jar"));
    JarBuilder.plugin("user", "plugin.use(\"rule.apply\", \"INT -> MAP\").versions(\"[1,2)\");")
        .attribute("Mortise-Imports", "dev.mortise.ssm")
        .writeTo(folder.resolve("plugins/user.jar"));
    Path application =
        new JarBuilder()
            .source(
                "app.Main",
                """
                import dev.mortise.host.*;
                public record Main(java.nio.file.Path folder) implements Callable<List<String>> {
                  public List<String> call() {
                    HostBuilder builder = Host.builder().classLoader(Host.class.getClassLoader()).pluginFolder(folder.resolve("plugins"));
                    builder.writeLockFile(folder.resolve("lock"));
                    try (Host host = builder.lockFile(folder.resolve("lock")).start()) {
                      return host.plugins().stream().map(plugin -> plugin.name() + " " + plugin.state()).toList();
                    }
                  }
                }
                """)
            .writeTo(folder.resolve("app.jar"));

    try (URLClassLoader alone =
        new URLClassLoader(
            new URL[] {LIB.toUri().toURL(), application.toUri().toURL()},
            ClassLoader.getPlatformClassLoader())) {
      Object main = alone.loadClass("app.Main").getConstructor(Path.class).newInstance(folder);

      assertThat(((Callable<?>) main).call())
          .isEqualTo(List.of("rule ACTIVE", "run ACTIVE", "ssm ACTIVE", "user ACTIVE"));
    }
  }
}
