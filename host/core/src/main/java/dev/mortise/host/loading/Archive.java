package dev.mortise.host.loading;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.host.config.Settings;
import dev.mortise.host.settings.Limit;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A source as it was at one moment: private copies of its JARs, and what their manifests say. */
public final class Archive {
  private static final char JAR = 'J';
  private static final char NESTED_LIBRARY = 'N';
  private static final char FOLDER = 'F';

  /** Whether there was time to read all of it. */
  final boolean isExamined;

  private final Source source;
  private final List<Jar> jars = new ArrayList<>();

  /** Each file that was copied, with its copy; also those that did not open. */
  private final Map<Path, Path> copies = new LinkedHashMap<>();

  /** The JARs and the folders of classes, in the order in which they are searched. */
  private final List<ClassRoot> roots = new ArrayList<>();

  /** Those of the JARs that came out of another. The outer JAR's hash covers them. */
  private final List<Jar> nested = new ArrayList<>();

  private final List<Jar> nestedLibraries = new ArrayList<>();
  private final Map<Path, CopyFolder> folders = new HashMap<>();
  private final List<Path> unpacked = new ArrayList<>();
  private final Supplier<List<Archive>> neighbours;

  /** JARs of a Class-Path that were passed over because the lock file does not list them. */
  private final List<Path> unpinned = new ArrayList<>();

  private volatile boolean staysOpen;

  private final List<Path> absent = new ArrayList<>();
  private final Set<String> exports = new LinkedHashSet<>();
  private final Set<String> imports = new LinkedHashSet<>();
  private @Nullable String problem;
  private @Nullable String manifestVersion;

  /** The first that any of its own JARs gives, for an archive that lists no plugin. */
  private @Nullable String firstVersion;

  private @Nullable Integer extensionRank;
  private boolean complete = true;
  private @Nullable Map<Path, String> hashes;

  /** Takes the copies. A fault does not throw; it is the archive's problem. */
  Archive(Source source, Scan scan) {
    this.source = source;
    this.isExamined = scan.examines;
    this.neighbours = scan.neighbours;
    List<Path> open = new ArrayList<>(source.jars());
    while (!open.isEmpty()) {
      Path original = open.remove(0);
      try {
        if (!source.jars().contains(original) && Files.isDirectory(original)) {
          addFolder(original);
        } else if (!copies.containsKey(original)) {
          open.addAll(0, add(original, scan));
        }
      } catch (IOException | RuntimeException | OutOfMemoryError e) {
        complete = copies.containsKey(original) && open.isEmpty();
        String cause = e.getClass() == IOException.class ? e.getMessage() : e.toString();
        problem = (original.equals(source.path()) ? "" : original.getFileName() + ": ") + cause;
        return;
      }
    }
    try {
      for (Jar outer : List.copyOf(jars)) {
        addNested(outer, scan);
      }
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      problem = e.getClass() == IOException.class ? e.getMessage() : e.toString();
    }
  }

  private Archive(Source source) {
    this.source = source;
    this.isExamined = false;
    this.neighbours =
        new Supplier<>() {
          @Override
          public List<Archive> get() {
            return List.of();
          }
        };
  }

  /**
   * Opens the private copies that another JVM has taken and checked, from their {@link #layout}.
   */
  public static Archive inPlace(String name, List<String> layout, long entryLimit)
      throws IOException {
    Archive archive = new Archive(new Source(Path.of(name), List.of()));
    for (String root : layout) {
      Path path = Path.of(root.substring(1));
      if (root.charAt(0) == FOLDER) {
        archive.roots.add(new ClassFolder(path));
        continue;
      }
      Jar jar = new Jar(path, path, entryLimit);
      archive.jars.add(jar);
      archive.roots.add(jar);
      if (root.charAt(0) == NESTED_LIBRARY) {
        archive.nestedLibraries.add(jar);
      }
    }
    return archive;
  }

  /**
   * Returns where its classes are, in order: each path after a letter for its kind.
   *
   * @param spare where to put the copies that a cleaner of temporary files has deleted
   */
  public List<String> layout(PrivateCopies spare) throws IOException {
    List<String> layout = new ArrayList<>();
    for (ClassRoot root : roots) {
      layout.add(
          root instanceof Jar jar
              ? (isNestedLibrary(jar) ? NESTED_LIBRARY : JAR)
                  + jar.onDisk(spare).toAbsolutePath().toString()
              : FOLDER + Path.of(URI.create(root.location().toString())).toString());
    }
    return layout;
  }

  private void addFolder(Path folder) throws IOException {
    String location = folder.toUri().toURL().toString();
    if (roots.stream().noneMatch(root -> root.location().toString().equals(location))) {
      roots.add(new ClassFolder(folder));
    }
  }

  /** What is nested comes last, so it hides nothing that lies in the open. */
  private void addNested(Jar outer, Scan scan) throws IOException {
    long left = scan.settings.limit(Limit.JAR_BYTES);
    for (String name : NestedJars.in(outer)) {
      boolean isLibrary = !name.endsWith("/");
      Path folder = scan.copies.newFolder();
      unpacked.add(folder);
      String fileName = isLibrary ? name.substring(name.lastIndexOf('/') + 1) : "classes.jar";
      Path copy = folder.resolve(fileName.replaceAll("[^\\w.+-]", "_"));
      left = NestedJars.unpack(outer, name, copy, left);
      Jar jar;
      try {
        jar = new Jar(outer.original, copy, scan.settings.limit(Limit.ENTRY_BYTES));
      } catch (IOException e) {
        if (name.startsWith("BOOT-INF/")) {
          throw new IOException(name + ": " + e.getMessage(), e);
        }
        // Elsewhere it may be mere data.
        continue;
      }
      jars.add(jar);
      roots.add(jar);
      nested.add(jar);
      if (isLibrary) {
        nestedLibraries.add(jar);
      }
    }
  }

  private Path placeOf(Path jar, Scan scan) throws IOException {
    boolean isFlat = jar.equals(source.path());
    boolean isInOwnFolder = !isFlat && source.jars().contains(jar);
    Path home = isInOwnFolder ? source.path() : requireNonNull(jar.toAbsolutePath().getParent());
    Path key = isFlat ? jar : home;
    CopyFolder folder = folders.get(key);
    if (folder == null) {
      folder = isFlat ? scan.sharedFolder(home) : new CopyFolder(scan.copies, home);
      folder.retain();
      folders.put(key, folder);
    }
    return folder.placeOf(isInOwnFolder ? jar : jar.toAbsolutePath());
  }

  /** Adds a JAR, and returns those that its Class-Path names. */
  private List<Path> add(Path original, Scan scan) throws IOException {
    Settings settings = scan.settings;
    if (!Files.isRegularFile(original)) {
      throw new IOException(
          Files.isDirectory(original)
              ? "its JARs cannot be listed"
              : Files.isSymbolicLink(original)
                  ? "it is a link to no file"
                  : "it is not a regular file");
    }
    Path copy =
        PrivateCopies.copy(original, placeOf(original, scan), settings.limit(Limit.JAR_BYTES));
    copies.put(original, copy);
    Jar jar = new Jar(original, copy, settings.limit(Limit.ENTRY_BYTES));
    jars.add(jar);
    roots.add(jar);
    if (scan.examines) {
      jar.verify();
    }
    exports.addAll(packages(jar, "Mortise-Exports"));
    imports.addAll(packages(jar, "Mortise-Imports"));
    if (source.jars().contains(original)) {
      readVersion(jar);
      readExtensionRank(jar);
    }
    List<String> api = jar.attribute("Mortise-Api", " ");
    if (!api.isEmpty()) {
      Linkage.checkApiVersion(api);
    }
    return jar.attribute("Class-Path", " ").isEmpty() ? List.of() : classPath(jar, scan);
  }

  private void readVersion(Jar jar) {
    String version = String.join(" ", jar.attribute("Mortise-Version", " \t"));
    if (version.isEmpty() || manifestVersion != null) {
      return;
    }
    if (source.jars().size() == 1 || jar.has(ServiceFiles.FOLDER + Plugin.class.getName())) {
      manifestVersion = version;
    } else if (firstVersion == null) {
      firstVersion = version;
    }
  }

  private void readExtensionRank(Jar jar) throws IOException {
    String rank = String.join(" ", jar.attribute("Mortise-Extension-Rank", " \t"));
    if (!rank.isEmpty() && extensionRank == null) {
      try {
        extensionRank = Integer.parseInt(rank);
      } catch (NumberFormatException e) {
        throw new IOException(
            "Mortise-Extension-Rank is '" + rank + "'; give a whole number of 32 bits, such as -10",
            e);
      }
    }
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
  private List<Path> classPath(Jar jar, Scan scan) {
    List<Path> named = new ArrayList<>();
    for (ClassPathEntry entry : ClassPathEntry.of(jar)) {
      Path path = entry.path();
      if (Files.isRegularFile(path)) {
        (entry.isLoose() && scan.isUnpinned(path) ? unpinned : named).add(path);
      } else if (!Files.isDirectory(path)) {
        absent.add(path);
      } else if (scan.settings.lockFile == null) {
        named.add(path);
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

  /** Returns the {@code Mortise-Version} of the JAR that lists the plugin, and not a library's. */
  public @Nullable String manifestVersion() {
    return manifestVersion == null && firstVersion != null && !listsPlugin()
        ? firstVersion
        : manifestVersion;
  }

  /** Returns the first {@code Mortise-Extension-Rank} of its own JARs, or else 0. */
  public int extensionRank() {
    return extensionRank == null ? 0 : extensionRank;
  }

  /** Returns a main attribute of the source's own JARs; not of what they nest or refer to. */
  public @Nullable String attribute(String name) {
    for (Jar jar : jars) {
      String value = jar.manifest().getMainAttributes().getValue(name);
      if (value != null && source.jars().contains(jar.original) && !nested.contains(jar)) {
        return value.strip();
      }
    }
    return null;
  }

  public List<String> resourceNames() {
    return jars.stream()
        .flatMap(jar -> jar.names().stream())
        .filter(name -> !name.endsWith("/"))
        .distinct()
        .toList();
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
                    && !isNestedLibrary(jar)
                    && jar.has(ServiceFiles.FOLDER + Plugin.class.getName()));
  }

  List<ClassRoot> roots() {
    return roots;
  }

  boolean isNestedLibrary(ClassRoot root) {
    return nestedLibraries.contains(root);
  }

  List<Path> unpinned() {
    return unpinned;
  }

  /** Returns all that the folders hold now. For any thread. */
  List<Archive> neighbours() {
    return neighbours.get();
  }

  boolean has(String entry) {
    for (Jar jar : jars) {
      if (jar.has(entry)) {
        return true;
      }
    }
    return false;
  }

  /** Leaves the JARs open when their files are deleted. The garbage collector then closes them. */
  void keepOpen() {
    staysOpen = true;
  }

  List<Jar> jars() {
    return jars;
  }

  /** Returns whether a source has the very bytes that were copied. */
  boolean matches(Source now, Scan scan) {
    for (Path jar : unpinned) {
      if (!scan.isUnpinned(jar)) {
        return false;
      }
    }
    if (!complete || !source.equals(now) || absent.stream().anyMatch(Files::exists)) {
      return false;
    }
    try {
      for (Map.Entry<Path, Path> copy : copies.entrySet()) {
        if (!Files.isRegularFile(copy.getKey()) || !isUnchanged(copy.getKey(), copy.getValue())) {
          return false;
        }
      }
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private boolean isUnchanged(Path original, Path copy) throws IOException {
    if (Files.exists(copy)) {
      return Files.mismatch(original, copy) < 0;
    }
    // A cleaner of temporary files took the copy, which is no reason to restart a plugin.
    for (Jar jar : jars) {
      if (jar.copy.equals(copy)) {
        return jar.hasEntriesOfOriginal();
      }
    }
    return false;
  }

  /** Returns the SHA-256 of each copy, under its original's path. */
  public Map<Path, String> hashes() throws IOException {
    if (hashes == null) {
      Map<Path, String> computed = new LinkedHashMap<>();
      for (Jar jar : jars) {
        if (!nested.contains(jar)) {
          computed.put(jar.original, jar.sha256());
        }
      }
      hashes = computed;
    }
    return hashes;
  }

  public void delete() throws IOException {
    if (!staysOpen) {
      for (Jar jar : jars) {
        jar.close();
      }
    }
    for (Path copy : copies.values()) {
      Files.deleteIfExists(copy);
    }
    for (Path folder : unpacked) {
      PrivateCopies.deleteTree(folder);
    }
    for (CopyFolder folder : folders.values()) {
      folder.release();
    }
    folders.clear();
  }
}
