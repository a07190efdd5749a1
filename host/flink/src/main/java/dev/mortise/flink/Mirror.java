package dev.mortise.flink;

import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.apache.flink.util.FileUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A private local copy of a plugin folder and its lock file. Files keep their whole paths under the
 * mirror's root, so the lock file's relative paths stay true.
 *
 * <p>Not thread-safe. The thread that updates a mirror also has the host scan it, so the host never
 * sees an update in progress.
 */
final class Mirror implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Mirror.class);
  private static final int FIRST_ATTEMPTS = 5;

  private final HostSettings settings;
  private final Consumer<String> warnings;
  private final Path home;
  private final Path root;
  private final Map<String, Listing.Entry> copied = new HashMap<>();

  /** Null while the mirror is no whole copy of any listing. */
  private @Nullable Listing applied;

  private Mirror(HostSettings settings, Consumer<String> warnings) throws IOException {
    this.settings = settings;
    this.warnings = warnings;
    this.home = Files.createTempDirectory("mortise-flink-").toAbsolutePath();
    this.root = home.resolve("root");
  }

  /** Copies the folder as it is now. Raises FAILURE, leaving nothing behind, if it cannot. */
  static Mirror of(HostSettings settings, Consumer<String> warnings) {
    Mirror mirror = null;
    try {
      mirror = new Mirror(settings, warnings);
      mirror.catchUp();
      return mirror;
    } catch (IOException | RuntimeException e) {
      if (mirror != null) {
        mirror.close();
      }
      throw new PluginException(unreadable(settings, e), e);
    }
  }

  static String unreadable(HostSettings settings, Throwable cause) {
    return "the plugin folder " + settings + " cannot be mirrored: " + cause;
  }

  /** Updates the mirror without waiting for the folder to hold still between two looks. */
  void catchUp() throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        if (update(Listing.of(settings))) {
          return;
        }
        throw new IOException(
            "its files keep changing; move a file that is always being written out of the folder");
      } catch (IOException e) {
        if (attempt == FIRST_ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  boolean holds(Listing listing) {
    return listing.equals(applied);
  }

  /**
   * Makes the mirror what a listing shows. Returns false, with nothing changed, if the folder was
   * changed meanwhile. A JAR or sub-folder with an incomplete JAR stays as it was.
   */
  boolean update(Listing listing) throws IOException {
    Path staging = Files.createTempDirectory(home, "staging");
    try {
      Map<String, Path> fetched = fetch(listing, staging);
      if (!Listing.of(settings).equals(listing)) {
        return false;
      }
      commit(listing, fetched, incompleteOwners(listing, fetched));
      return true;
    } finally {
      FileUtils.deleteDirectory(staging.toFile());
    }
  }

  private Map<String, Path> fetch(Listing listing, Path staging) throws IOException {
    Map<String, Path> fetched = new HashMap<>();
    for (Map.Entry<String, Listing.Entry> file : listing.files().entrySet()) {
      Listing.Entry entry = file.getValue();
      if (entry.equals(copied.get(file.getKey()))) {
        continue;
      }
      Path copy = staging.resolve(Integer.toString(fetched.size()));
      try (InputStream in = entry.location().getFileSystem().open(entry.location())) {
        long length = Files.copy(in, copy);
        if (length != entry.length()) {
          throw new IOException(
              entry.location() + " gave " + length + " bytes, and not " + entry.length());
        }
      }
      fetched.put(file.getKey(), copy);
    }
    return fetched;
  }

  /** A JAR's table of contents is at its end, so one that opens has been written to its end. */
  private Set<String> incompleteOwners(Listing listing, Map<String, Path> fetched)
      throws IOException {
    Set<String> owners = new HashSet<>();
    for (Map.Entry<String, Listing.Entry> file : listing.files().entrySet()) {
      Path copy = fetched.get(file.getKey());
      if (copy == null || !file.getKey().toLowerCase(Locale.ROOT).endsWith(".jar")) {
        continue;
      }
      try {
        new ZipFile(copy.toFile()).close();
      } catch (ZipException e) {
        Listing.Entry entry = file.getValue();
        owners.add(entry.owner());
        warnings.accept(
            "%s is not a whole JAR (%s); %s is passed over until it is"
                .formatted(entry.location(), e.getMessage(), entry.owner()));
      }
    }
    return owners;
  }

  private void commit(Listing listing, Map<String, Path> fetched, Set<String> heldBack)
      throws IOException {
    Path folder = local(Listing.keyOf(settings.folder()));
    Files.createDirectories(folder);
    applied = null;
    for (Map.Entry<String, Listing.Entry> old : Map.copyOf(copied).entrySet()) {
      if (!listing.files().containsKey(old.getKey())
          && !heldBack.contains(old.getValue().owner())) {
        delete(local(old.getKey()), folder);
        copied.remove(old.getKey());
      }
    }
    for (Map.Entry<String, Listing.Entry> file : listing.files().entrySet()) {
      Path copy = fetched.get(file.getKey());
      if (copy != null && !heldBack.contains(file.getValue().owner())) {
        Path target = local(file.getKey());
        Files.createDirectories(target.resolveSibling(".").normalize());
        Files.move(copy, target, StandardCopyOption.ATOMIC_MOVE);
        copied.put(file.getKey(), file.getValue());
      }
    }
    applied = listing;
  }

  /** Also deletes the sub-folders that this leaves empty, since a file may take such a name. */
  private static void delete(Path file, Path folder) throws IOException {
    Files.deleteIfExists(file);
    Path parent = file.getParent();
    while (parent != null && !parent.equals(folder) && parent.toFile().delete()) {
      parent = parent.getParent();
    }
  }

  /** Returns the place of a file's copy, which is never outside the root. */
  Path local(String key) {
    Path local = root;
    for (String name : List.of(key.split("[/\\\\]"))) {
      local = name.equals("..") ? local : local.resolve(name);
    }
    return local.normalize();
  }

  /** Puts the original paths in place of the mirror's in a message. */
  String originalPaths(String message) {
    return message.replace(root.toString(), "");
  }

  /** Describes a host on this mirror, with the options that hold no reference. */
  HostBuilder builder() {
    HostBuilder builder =
        Host.builder()
            // A host outlives the job that starts it, so it must not see that job's classes.
            .classLoader(Mirror.class.getClassLoader())
            .pluginFolder(local(Listing.keyOf(settings.folder())))
            .dataRoot(
                settings.dataRoot() == null ? home.resolve("data") : Path.of(settings.dataRoot()));
    if (settings.lockFile() != null) {
      builder.lockFile(local(Listing.keyOf(settings.lockFile())));
    }
    settings
        .options()
        .forEach(
            (option, text) -> {
              if (!HostSettings.isReference(text)) {
                builder.option(option, text);
              }
            });
    return builder;
  }

  /** Writes the options that hold references as a configuration file, which the host expands. */
  Path writeReferences() throws IOException {
    Map<String, Map<String, Value>> byPlugin = new TreeMap<>();
    for (Map.Entry<String, String> option : settings.options().entrySet()) {
      if (HostSettings.isReference(option.getValue())) {
        String[] name = option.getKey().split("\\.", 2);
        byPlugin
            .computeIfAbsent(name[0], plugin -> new TreeMap<>())
            .put(name[1], Value.of(option.getValue()));
      }
    }
    Map<String, Value> options = new TreeMap<>();
    byPlugin.forEach((plugin, entries) -> options.put(plugin, Value.of(entries)));
    Value file = Value.of(Map.of("version", Value.of(2), "options", Value.of(options)));
    return Files.writeString(home.resolve("options.json"), file.toJson());
  }

  @Override
  public void close() {
    try {
      FileUtils.deleteDirectory(home.toFile());
    } catch (IOException e) {
      LOG.warn("The mirror {} of {} cannot be deleted", home, settings, e);
    }
  }
}
