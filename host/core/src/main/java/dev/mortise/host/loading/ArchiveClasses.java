package dev.mortise.host.loading;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mortise.api.Plugin;
import dev.mortise.host.config.Settings;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The class files of a JAR or sub-folder as its class loader would find them, for the command's
 * {@code check}. It loads no class. Classes are named with dots.
 */
public final class ArchiveClasses implements Closeable {
  private static final String CLASS = ".class";

  private final PrivateCopies copies = new PrivateCopies();
  private final Archive archive;

  /** Takes private copies, which {@link #close} deletes. */
  public ArchiveClasses(Path jarOrFolder, Settings settings) {
    archive =
        new Archive(Source.at(jarOrFolder), new Scan(settings, copies, List::of, false, false));
  }

  public Archive archive() {
    return archive;
  }

  /** Returns whether any of its JARs or folders holds a class. */
  public boolean has(String className) throws IOException {
    for (ClassRoot root : archive.roots()) {
      if (root.urlOf(entryOf(className)) != null) {
        return true;
      }
    }
    return false;
  }

  /** Returns the classes of its plugins; if it has none, those of its extensions. */
  public Set<String> providers() throws IOException {
    Set<String> providers = providersOf(Plugin.class.getName());
    if (!providers.isEmpty()) {
      return providers;
    }
    for (Jar jar : outerJars()) {
      for (String name : jar.names()) {
        if (name.startsWith(ServiceFiles.FOLDER) && !name.endsWith("/")) {
          String service = name.substring(ServiceFiles.FOLDER.length());
          // Any other service is one that a library offers to the JDK or to another library.
          if (!has(service) && !JdkPackages.contains(service)) {
            providers.addAll(providersOf(service));
          }
        }
      }
    }
    return providers;
  }

  private Set<String> providersOf(String service) throws IOException {
    Set<String> providers = new TreeSet<>();
    for (Jar jar : outerJars()) {
      byte[] file = ServiceFiles.read(jar, service);
      if (file != null) {
        new String(file, UTF_8)
            .lines()
            .map(line -> line.replaceFirst("#.*", "").strip())
            .filter(line -> !line.isEmpty())
            .forEach(providers::add);
      }
    }
    return providers;
  }

  /** Returns the classes of each JAR that holds a provider or a class of an exported package. */
  public Set<String> classesOfMainJars() throws IOException {
    Set<String> providers = providers();
    Set<String> exports = new HashSet<>(providers.isEmpty() ? archive.exports() : List.of());
    Set<String> classes = new TreeSet<>();
    for (Jar jar : outerJars()) {
      List<String> names = new ArrayList<>();
      for (String entry : jar.names()) {
        if (entry.endsWith(CLASS)) {
          names.add(entry.substring(0, entry.length() - CLASS.length()).replace('/', '.'));
        }
      }
      if (names.stream()
          .anyMatch(name -> providers.contains(name) || exports.contains(packageOf(name)))) {
        classes.addAll(names);
      }
    }
    return classes;
  }

  /** Returns the class file that would be loaded. */
  public byte @Nullable [] read(String className) throws IOException {
    for (ClassRoot root : archive.roots()) {
      Jar.ClassFile file = root.readClass(entryOf(className));
      if (file != null) {
        return file.bytes;
      }
    }
    return null;
  }

  private List<Jar> outerJars() {
    return archive.jars().stream()
        .filter(
            jar -> archive.source().jars().contains(jar.original) && !archive.isNestedLibrary(jar))
        .toList();
  }

  public static String packageOf(String className) {
    return className.substring(0, Math.max(0, className.lastIndexOf('.')));
  }

  public static String entryOf(String className) {
    return className.replace('.', '/') + CLASS;
  }

  @Override
  public void close() throws IOException {
    try {
      archive.delete();
    } finally {
      copies.close();
    }
  }
}
