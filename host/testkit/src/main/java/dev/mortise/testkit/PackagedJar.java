package dev.mortise.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.mortise.api.Plugin;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** A copy of the JAR under test, alone in a temporary plugin folder. */
final class PackagedJar {
  private static final String SERVICE_FILE = "META-INF/services/" + Plugin.class.getName();

  private final Path folder;
  private final Path copy;
  private final Set<String> pluginClasses;

  PackagedJar(Path jar) {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      ZipEntry entry = zip.getEntry(SERVICE_FILE);
      pluginClasses = entry == null ? Set.of() : classesIn(zip.getInputStream(entry));
      folder = Files.createTempDirectory("mortise-test");
      copy = Files.copy(jar, folder.resolve(jar.getFileName()));
    } catch (IOException e) {
      throw new UncheckedIOException(
          "cannot read the plugin JAR "
              + jar.toAbsolutePath()
              + " ("
              + e
              + "); run this test after the JAR is packaged",
          e);
    }
  }

  private static Set<String> classesIn(InputStream serviceFile) throws IOException {
    try (serviceFile) {
      return new String(serviceFile.readAllBytes(), UTF_8)
          .lines()
          .map(line -> line.replaceFirst("#.*", "").strip())
          .filter(line -> !line.isEmpty())
          .collect(toSet());
    }
  }

  /** Adds the JAR, and hides its plugins on the test's class path, which would run in its place. */
  void addTo(HostBuilder builder) {
    ClassLoader tests =
        requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), PackagedJar.class.getClassLoader());
    builder.pluginFolder(folder).classLoader(new WithoutPackagedPlugins(tests));
  }

  /** Fails the test unless what runs is the JAR. */
  void checkRuns(List<PluginStatus> plugins) {
    List<PluginStatus> own =
        plugins.stream()
            .filter(it -> it.file().filter(file -> file.endsWith(copy.getFileName())).isPresent())
            .toList();
    if (own.isEmpty() || own.stream().anyMatch(it -> it.state() == PluginState.SUPERSEDED)) {
      throw new AssertionError(copy.getFileName() + " does not run: " + plugins);
    }
  }

  void delete() {
    try {
      Files.deleteIfExists(copy);
      Files.deleteIfExists(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private final class WithoutPackagedPlugins extends ClassLoader {
    WithoutPackagedPlugins(ClassLoader parent) {
      super(parent);
    }

    @Override
    public Enumeration<URL> getResources(String name) throws IOException {
      List<URL> visible = new ArrayList<>();
      for (URL url : Collections.list(super.getResources(name))) {
        if (!name.equals(SERVICE_FILE)
            || Collections.disjoint(pluginClasses, classesIn(url.openStream()))) {
          visible.add(url);
        }
      }
      return Collections.enumeration(visible);
    }
  }
}
