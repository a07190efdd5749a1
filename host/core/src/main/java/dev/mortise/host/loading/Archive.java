package dev.mortise.host.loading;

import dev.mortise.api.Plugin;
import dev.mortise.host.config.Settings;
import dev.mortise.host.settings.Limit;
import java.io.IOException;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A source as it was at one moment: private copies of its JARs, and what their manifests say. */
public final class Archive {
  /** Whether there was time to read all of it. */
  final boolean isExamined;

  private final Source source;
  private final List<Jar> jars = new ArrayList<>();

  /** Each file that was copied, with its copy; also those that did not open. */
  private final Map<Path, Path> copies = new LinkedHashMap<>();

  /** What a Class-Path names that is not a JAR. */
  private final List<Path> classFolders = new ArrayList<>();

  private final List<Path> absent = new ArrayList<>();
  private final Set<String> exports = new LinkedHashSet<>();
  private final Set<String> imports = new LinkedHashSet<>();
  private @Nullable String problem;
  private boolean complete = true;
  private @Nullable Map<Path, String> hashes;

  /**
   * Takes the copies. A fault does not throw; it is the archive's problem.
   *
   * @param verify whether to read every entry, because someone may be writing the files right now
   */
  public Archive(Source source, PrivateCopies store, Settings settings, boolean verify) {
    this.source = source;
    this.isExamined = verify;
    List<Path> open = new ArrayList<>(source.jars());
    while (!open.isEmpty()) {
      Path original = open.remove(0);
      try {
        if (!copies.containsKey(original)) {
          open.addAll(0, add(original, store, settings, verify));
        }
      } catch (IOException | RuntimeException | OutOfMemoryError e) {
        complete = copies.containsKey(original) && open.isEmpty();
        String cause = e.getClass() == IOException.class ? e.getMessage() : e.toString();
        problem = (original.equals(source.path()) ? "" : original.getFileName() + ": ") + cause;
        return;
      }
    }
  }

  /** Adds a JAR, and returns those that its Class-Path names. */
  private List<Path> add(Path original, PrivateCopies store, Settings settings, boolean verify)
      throws IOException {
    if (!Files.isRegularFile(original)) {
      throw new IOException(
          Files.isDirectory(original)
              ? "its JARs cannot be listed"
              : Files.isSymbolicLink(original)
                  ? "it is a link to no file"
                  : "it is not a regular file");
    }
    Path copy = store.copy(original, settings.limit(Limit.JAR_BYTES));
    copies.put(original, copy);
    Jar jar = new Jar(original, copy, settings.limit(Limit.ENTRY_BYTES));
    jars.add(jar);
    if (verify) {
      jar.verify();
    }
    exports.addAll(packages(jar, "Mortise-Exports"));
    imports.addAll(packages(jar, "Mortise-Imports"));
    for (String needed : jar.attribute("Mortise-Api", " ")) {
      Linkage.checkApiVersion(needed);
    }
    return classPath(jar, settings.lockFile == null);
  }

  private static List<String> packages(Jar jar, String attribute) throws IOException {
    List<String> names = jar.attribute(attribute, ", \t");
    for (String name : names) {
      if (!Settings.isPackageName(name)) {
        throw new IOException(
            attribute + " lists '" + name + "', which is not a package; name each one in full");
      }
    }
    return names;
  }

  /** A folder of classes cannot be pinned, so under a lock file it is passed over. */
  private List<Path> classPath(Jar jar, boolean withFolders) {
    List<Path> named = new ArrayList<>();
    for (String entry : jar.attribute("Class-Path", " \t")) {
      try {
        Path path = Path.of(jar.original.toUri().resolve(entry)).normalize();
        if (Files.isRegularFile(path)) {
          named.add(path);
        } else if (!Files.isDirectory(path)) {
          absent.add(path);
        } else if (withFolders) {
          classFolders.add(path);
        }
      } catch (IllegalArgumentException | FileSystemNotFoundException e) {
        // URLClassLoader passes over such an entry too.
      }
    }
    return named;
  }

  public Source source() {
    return source;
  }

  /** Returns why it cannot be loaded at all. */
  public @Nullable String problem() {
    return problem;
  }

  public List<String> exports() {
    return List.copyOf(exports);
  }

  public List<String> imports() {
    return List.copyOf(imports);
  }

  /** Returns the files that it was made from, and those that it would take in if they appeared. */
  public List<Path> files() {
    List<Path> files = new ArrayList<>(copies.keySet());
    files.addAll(absent);
    return files;
  }

  public boolean listsPlugin() {
    return jars.stream()
        .anyMatch(
            jar ->
                source.jars().contains(jar.original)
                    && jar.has(ServiceFiles.FOLDER + Plugin.class.getName()));
  }

  List<Path> classFolders() {
    return classFolders;
  }

  List<Jar> jars() {
    return jars;
  }

  /** Returns whether a source has the very bytes that were copied. */
  public boolean matches(Source now) {
    if (!complete || !source.equals(now) || absent.stream().anyMatch(Files::exists)) {
      return false;
    }
    try {
      for (Map.Entry<Path, Path> copy : copies.entrySet()) {
        if (!Files.isRegularFile(copy.getKey())
            || Files.mismatch(copy.getKey(), copy.getValue()) >= 0) {
          return false;
        }
      }
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /** Returns the SHA-256 of each copy, under its original's path. */
  public Map<Path, String> hashes() throws IOException {
    if (hashes == null) {
      Map<Path, String> computed = new LinkedHashMap<>();
      for (Jar jar : jars) {
        computed.put(jar.original, jar.sha256());
      }
      hashes = computed;
    }
    return hashes;
  }

  public void delete() throws IOException {
    for (Jar jar : jars) {
      jar.close();
    }
    for (Path copy : copies.values()) {
      Files.deleteIfExists(copy);
    }
  }
}
