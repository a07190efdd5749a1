package dev.mortise.host.loading;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A private folder that stands for a folder of JARs. The copies in it keep their names, and the
 * other files are links to the originals, so a library finds what lies beside its JAR.
 *
 * <p>The flat JARs of one scan share one. Its monitor guards the fields, since two threads scan.
 */
final class CopyFolder {
  private static final int MAX_LINKS = 1000;

  private final PrivateCopies store;
  private final Path original;
  private @Nullable Path folder;
  private int users;

  CopyFolder(PrivateCopies store, Path original) {
    this.store = store;
    this.original = original;
  }

  synchronized void retain() {
    users++;
  }

  synchronized void release() throws IOException {
    if (--users == 0 && folder != null) {
      Path unused = folder;
      folder = null;
      PrivateCopies.deleteTree(unused);
    }
  }

  /** Returns where the copy of a JAR goes. The JAR lies in the folder, or one level below it. */
  synchronized Path placeOf(Path jar) throws IOException {
    if (folder == null) {
      folder = store.newFolder();
      link(original, folder);
    }
    Path place = folder.resolve(original.relativize(jar));
    Path parent = requireNonNull(place.getParent());
    if (!parent.equals(folder) && !Files.isDirectory(parent, LinkOption.NOFOLLOW_LINKS)) {
      Files.deleteIfExists(parent);
      link(requireNonNull(jar.getParent()), Files.createDirectory(parent));
    }
    // A Class-Path may name a JAR by any name, and such a file has been linked.
    if (!isJar(place.getFileName().toString())) {
      Files.deleteIfExists(place);
    }
    return place;
  }

  private static boolean isJar(String name) {
    return name.regionMatches(true, name.length() - 4, ".jar", 0, 4);
  }

  private static void link(Path from, Path to) {
    int links = 0;
    for (String name : requireNonNullElse(from.toFile().list(), new String[0])) {
      if (!isJar(name) && !name.startsWith(PrivateCopies.PREFIX) && links++ < MAX_LINKS) {
        try {
          Files.createSymbolicLink(to.resolve(name), from.resolve(name).toAbsolutePath());
        } catch (IOException | UnsupportedOperationException | IllegalArgumentException e) {
          // Where links cannot be made, the JARs still load.
        }
      }
    }
  }
}
