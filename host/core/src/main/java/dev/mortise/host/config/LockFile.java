package dev.mortise.host.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.Value;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.text.JsonTree;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;

/** The SHA-256 of each JAR that may load, under its path relative to the lock file. */
public final class LockFile {
  private static final int MAX_LINKS = 40;

  private final Path file;
  private final Map<String, String> hashes = new TreeMap<>();

  /** Makes a lock with no JARs, to be written to a file. */
  public LockFile(Path file) {
    this.file = file.toAbsolutePath().normalize();
  }

  public static LockFile read(Path file) {
    return JsonFile.withinHeap(file, () -> parse(file));
  }

  private static LockFile parse(Path file) {
    LockFile lock = new LockFile(file);
    JsonFile json = new JsonFile(file);
    json.version(1);
    JsonTree jars = json.top("version", "sha256").get("sha256");
    if (jars == null) {
      throw new ConfigurationException(
          file + ":1: \"sha256\" is missing; write the file again with mortise lock");
    }
    json.object(jars, "sha256")
        .forEach(
            (path, node) -> {
              String hash = json.text(node, "a hash");
              if (!hash.matches("\\p{XDigit}{64}")) {
                throw json.error(
                    node,
                    "a SHA-256 is 64 hexadecimal digits; write the file again with mortise lock");
              }
              lock.hashes.put(path, hash.toLowerCase(Locale.ROOT));
            });
    return lock;
  }

  public void add(Path jar, String sha256) {
    hashes.put(keyOf(jar), sha256);
  }

  /** Returns each hash under its JAR's absolute path. */
  public Map<Path, String> hashes() {
    Map<Path, String> byPath = new TreeMap<>();
    hashes.forEach((key, hash) -> byPath.put(file.resolveSibling(key).normalize(), hash));
    return byPath;
  }

  public boolean lists(Path jar) {
    return hashes.containsKey(keyOf(jar));
  }

  /** Returns why a JAR with this content may not load. */
  public Optional<String> objection(Path jar, String sha256) {
    String pinned = hashes.get(keyOf(jar));
    if (sha256.equals(pinned)) {
      return Optional.empty();
    }
    return Optional.of(
        keyOf(jar)
            + (pinned == null
                ? " is not listed in " + file
                : " has SHA-256 " + sha256 + ", but " + file + " pins " + pinned)
            + "; if you trust it, run mortise lock");
  }

  /**
   * Replaces the file in one step, so that a watching host never reads half of it. A link is
   * written through, and the file keeps its permissions.
   */
  public void write() throws IOException {
    StringJoiner entries = new StringJoiner(",");
    hashes.forEach(
        (path, hash) -> entries.add("\n    " + Value.of(path).toJson() + ": \"" + hash + "\""));
    write(("{\n  \"version\": 1,\n  \"sha256\": {" + entries + "\n  }\n}\n").getBytes(UTF_8));
  }

  /** As {@link #write()}, with content that the file had earlier. */
  public void write(byte[] content) throws IOException {
    Path target = target();
    Path draft =
        target.resolveSibling("." + target.getFileName() + "." + ProcessHandle.current().pid());
    try {
      Files.write(draft, content);
      copyAccess(target, draft);
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Follows links, also to a file that does not exist yet. */
  private Path target() throws IOException {
    Path target = file;
    for (int links = 0; Files.isSymbolicLink(target); links++) {
      if (links == MAX_LINKS) {
        throw new IOException("its links form a loop");
      }
      target = target.resolveSibling(Files.readSymbolicLink(target));
    }
    if (Files.exists(target) && !Files.isRegularFile(target)) {
      throw new IOException(target + " is not a regular file");
    }
    return target;
  }

  private static void copyAccess(Path old, Path draft) throws IOException {
    PosixFileAttributeView view = Files.getFileAttributeView(draft, PosixFileAttributeView.class);
    if (view == null || !Files.exists(old)) {
      return;
    }
    PosixFileAttributes access = Files.readAttributes(old, PosixFileAttributes.class);
    if (!access.permissions().equals(view.readAttributes().permissions())) {
      view.setPermissions(access.permissions());
    }
    try {
      view.setGroup(access.group());
      view.setOwner(access.owner());
    } catch (FileSystemException e) {
      // Only a privileged user may give a file away; for others it becomes their own.
    }
  }

  private String keyOf(Path jar) {
    Path folder = requireNonNull(file.getParent());
    Path path = Objects.equals(folder.getRoot(), jar.getRoot()) ? folder.relativize(jar) : jar;
    return path.toString().replace(File.separatorChar, '/');
  }
}
