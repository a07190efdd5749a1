package dev.mortise.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import com.google.common.primitives.Bytes;
import dev.mortise.api.Plugin;
import dev.mortise.host.loading.ArchiveClasses;
import dev.mortise.host.settings.ConfigurationException;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A project's output folders as they were at one moment. They hold still for seconds in the middle
 * of a build, between copying resources, deleting classes and writing new ones. So whether a build
 * is through is judged from what they hold.
 */
final class Compilation {
  private static final String SERVICES = "META-INF/services/";

  private final Project project;
  private final SortedMap<String, byte[]> entries = new TreeMap<>();
  private final Map<String, Instant> written = new HashMap<>();

  /** The content of the sources, since a build tool passes over one that was only touched. */
  private final Map<Path, HashCode> inputs = new TreeMap<>();

  Compilation(Project project) throws IOException {
    this.project = project;
    for (Path folder : project.outputs()) {
      for (Path file : filesIn(folder)) {
        String name = entryName(folder, file);
        entries.merge(
            name,
            Files.readAllBytes(file),
            (first, next) ->
                name.startsWith(SERVICES) ? Bytes.concat(first, new byte[] {'\n'}, next) : first);
        written.putIfAbsent(name, modified(file));
      }
    }
    entries.remove(JarFile.MANIFEST_NAME);
    for (Path folder :
        Stream.concat(project.sources().stream(), project.resources().stream()).toList()) {
      for (Path file : filesIn(folder)) {
        // A resource folder may be the whole project, of which the build copies a few files.
        boolean isBuilt = isSource(file) || entries.containsKey(entryName(folder, file));
        inputs.put(
            file,
            Hashing.murmur3_128().hashBytes(isBuilt ? Files.readAllBytes(file) : new byte[0]));
      }
    }
  }

  static List<Path> filesIn(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
      return files.filter(Files::isRegularFile).toList();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /**
   * Returns what shows that the build is not through, or null if nothing does.
   *
   * @param last the last compilation that was whole
   */
  @Nullable String unfinished(@Nullable Compilation last) throws IOException {
    // What a changed build leaves out is not missing.
    Set<String> expected =
        last != null && last.project.equals(project)
            ? last.entries.keySet()
            : Set.of(SERVICES + Plugin.class.getName());
    Map<String, Instant> compiled = new HashMap<>();
    Instant newest = null;
    for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
      String name = entry.getKey();
      Set<String> used = Set.of();
      if (name.endsWith(".class")) {
        ClassReferences references;
        try {
          references = ClassReferences.of(entry.getValue());
        } catch (IOException e) {
          return name + " is not a whole class file";
        }
        used = references.names();
        Instant time = written.getOrDefault(name, Instant.MIN);
        newest = newest == null ? time : later(newest, time);
        if (references.sourceFile() != null) {
          compiled.merge(references.sourceFile(), time, Compilation::later);
        }
      } else if (name.startsWith(SERVICES)) {
        used = new TreeSet<>(List.of(new String(entry.getValue(), UTF_8).split("#.*|\\s+")));
      }
      for (String className : used) {
        String needed = ArchiveClasses.entryOf(className);
        if (expected.contains(needed) && !entries.containsKey(needed)) {
          return name + " needs the class " + className + ", which has gone";
        }
      }
    }
    if (newest == null) {
      return "there are no classes in "
          + project.outputs().stream().map(Path::toString).collect(joining(", "));
    }
    for (Path input : inputs.keySet()) {
      Path folder = project.resources().stream().filter(input::startsWith).findFirst().orElse(null);
      String file = input.getFileName().toString();
      if (isSource(input) && (folder == null || compiled.containsKey(file))) {
        if (isChangedAfter(input, compiled.getOrDefault(file, newest), last)) {
          return input + " has changed since it was compiled";
        }
      } else if (folder != null) {
        String name = entryName(folder, input);
        Instant copied = written.get(name);
        if (copied == null ? expected.contains(name) : isChangedAfter(input, copied, last)) {
          return input + " has not been copied";
        }
      }
    }
    return null;
  }

  /** A time in the future comes from another clock, and no build would ever pass it. */
  private boolean isChangedAfter(Path input, Instant built, @Nullable Compilation last)
      throws IOException {
    Instant changed = modified(input);
    return last != null
        && !Objects.equals(inputs.get(input), last.inputs.get(input))
        && changed.isAfter(built)
        && !changed.isAfter(Instant.now());
  }

  /** Writes a JAR whose Class-Path names the libraries. Equal content gives equal bytes. */
  void writeJar(Path file) throws IOException {
    Set<String> folders = new TreeSet<>();
    for (String name : entries.keySet()) {
      for (int slash = name.indexOf('/'); slash >= 0; slash = name.indexOf('/', slash + 1)) {
        folders.add(name.substring(0, slash + 1));
      }
    }
    try (ZipOutputStream jar =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      begin(jar, JarFile.MANIFEST_NAME);
      manifest().write(jar);
      for (String folder : folders) {
        begin(jar, folder);
      }
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        begin(jar, entry.getKey());
        jar.write(entry.getValue());
      }
    }
  }

  private Manifest manifest() {
    Manifest manifest = new Manifest();
    Attributes attributes = manifest.getMainAttributes();
    attributes.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    for (Map.Entry<String, String> entry : project.manifest().entrySet()) {
      try {
        attributes.putValue(
            entry.getKey(), entry.getValue().strip().replaceAll("\\s*\\R\\s*", " "));
      } catch (IllegalArgumentException e) {
        throw new ConfigurationException(
            "the build of "
                + project.name()
                + " has '"
                + entry.getKey()
                + "', which cannot name a manifest entry",
            e);
      }
    }
    attributes.put(
        Attributes.Name.CLASS_PATH,
        project.libraries().stream()
            .filter(library -> library.toString().endsWith(".jar") || Files.isDirectory(library))
            .map(library -> library.toUri().toString())
            .collect(joining(" ")));
    return manifest;
  }

  private static void begin(ZipOutputStream jar, String name) throws IOException {
    ZipEntry entry = new ZipEntry(name);
    entry.setTimeLocal(LocalDate.of(2000, 1, 1).atStartOfDay());
    jar.putNextEntry(entry);
  }

  private static boolean isSource(Path file) {
    return file.getFileName().toString().matches("(?!package-info|\\.).*\\.(java|kt|groovy|scala)");
  }

  private static String entryName(Path folder, Path file) {
    return folder.relativize(file).toString().replace(File.separatorChar, '/');
  }

  private static Instant modified(Path file) throws IOException {
    return Files.getLastModifiedTime(file).toInstant();
  }

  private static Instant later(Instant a, Instant b) {
    return a.isAfter(b) ? a : b;
  }
}
