package dev.mortise.host.isolation;

import static java.util.stream.Collectors.joining;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.Plugin;
import dev.mortise.host.isolation.child.ChildMain;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.PrivateCopies;
import dev.mortise.host.settings.Isolation;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLConnection;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TimeZone;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Makes the {@code java} command of a child. Thread-safe. */
final class ChildCommand implements Closeable {
  /** They are meant for the host, and may name an agent, a port or a heap. */
  private static final List<String> HOSTS_VARIABLES =
      List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");

  @GuardedBy("this")
  private final PrivateCopies copies = new PrivateCopies();

  @GuardedBy("this")
  private List<Path> classPath = List.of();

  ProcessBuilder describe(Isolation isolation, Path sockets, String jar) throws IOException {
    List<String> words = new ArrayList<>();
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.add("-XX:+ExitOnOutOfMemoryError");
    words.add("-XX:+DisplayVMOutputToStderr");
    // A JVM that is killed would leave its file of counters behind.
    words.add("-XX:+PerfDisableSharedMem");
    if (isolation.jvmOptions().stream()
        .noneMatch(option -> option.startsWith("-XX:+Use") && option.endsWith("GC"))) {
      words.add("-XX:+UseSerialGC");
    }
    isolation.heap().ifPresent(size -> words.add("-Xmx" + size));
    words.addAll(hostsDefaults());
    words.addAll(isolation.jvmOptions());
    words.addAll(List.of("-cp", classPath(), ChildMain.class.getName(), sockets.toString(), jar));
    ProcessBuilder builder = new ProcessBuilder(words);
    HOSTS_VARIABLES.forEach(builder.environment()::remove);
    return builder;
  }

  /**
   * Returns options for those of the host's defaults that change what ordinary code computes. An
   * application may have set them in code, which leaves its properties as they were.
   */
  private static List<String> hostsDefaults() {
    List<String> options = new ArrayList<>();
    options.add("-Dfile.encoding=" + Charset.defaultCharset().name());
    options.add("-Djava.io.tmpdir=" + System.getProperty("java.io.tmpdir"));
    options.add("-Duser.timezone=" + TimeZone.getDefault().getID());
    options.addAll(optionsFor(Locale.getDefault(), ""));
    Locale format = Locale.getDefault(Locale.Category.FORMAT);
    if (!format.equals(Locale.getDefault())) {
      options.addAll(optionsFor(format, ".format"));
    }
    return options;
  }

  private static List<String> optionsFor(Locale locale, String category) {
    return List.of(
        "-Duser.language" + category + "=" + locale.getLanguage(),
        "-Duser.script" + category + "=" + locale.getScript(),
        "-Duser.country" + category + "=" + locale.getCountry(),
        "-Duser.variant" + category + "=" + locale.getVariant());
  }

  /** Returns where a child finds an archive's classes. */
  synchronized List<String> layoutOf(Archive archive) throws IOException {
    return archive.layout(copies);
  }

  private synchronized String classPath() throws IOException {
    // A cleaner of temporary files may have taken what was unpacked.
    if (classPath.isEmpty() || !classPath.stream().allMatch(Files::exists)) {
      Set<Path> found = new LinkedHashSet<>();
      for (Class<?> type : List.of(Plugin.class, ChildMain.class)) {
        CodeSource source = type.getProtectionDomain().getCodeSource();
        URL location = source == null ? null : source.getLocation();
        if (location == null) {
          throw new IOException(
              "the application's class loader does not say where " + type.getName() + " is from");
        }
        // What is linked into the Java image is there for the child too.
        if (!location.getProtocol().equals("jrt")) {
          found.add(fileOf(location));
        }
      }
      classPath = List.copyOf(found);
    }
    return classPath.stream().map(Path::toString).collect(joining(File.pathSeparator));
  }

  @GuardedBy("this")
  private Path fileOf(URL location) throws IOException {
    if (!location.getProtocol().equals("file")) {
      return unpack(location);
    }
    try {
      return Path.of(location.toURI());
    } catch (URISyntaxException e) {
      // Some class loaders do not escape their paths.
      return Path.of(location.getPath());
    }
  }

  /** Copies a JAR that lies within another, as in Spring Boot, where no plain JVM can read it. */
  @GuardedBy("this")
  private Path unpack(URL location) throws IOException {
    URLConnection connection = location.openConnection();
    if (!(connection instanceof JarURLConnection nested)) {
      throw new IOException(
          "Mortise's own classes at " + location + " are neither in a file nor in a JAR");
    }
    // The file is the class loader's, and so is left open.
    JarFile jar = nested.getJarFile();
    Path copy = copies.newFolder().resolve("mortise.jar");
    try (ZipOutputStream out =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(copy)))) {
      out.setLevel(Deflater.NO_COMPRESSION);
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (entry.getName().startsWith("dev/mortise/")) {
          out.putNextEntry(new ZipEntry(entry.getName()));
          try (InputStream in = jar.getInputStream(entry)) {
            in.transferTo(out);
          }
        }
      }
    }
    return copy;
  }

  @Override
  public synchronized void close() throws IOException {
    copies.close();
  }
}
