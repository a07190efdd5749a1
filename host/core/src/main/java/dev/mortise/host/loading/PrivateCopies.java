package dev.mortise.host.loading;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The folder, closed to other users, that holds one host's copies of JARs. The host keeps a file in
 * it locked; a folder whose lock is free was left by a killed host, and the next one clears it.
 */
public final class PrivateCopies implements AutoCloseable {
  static final String PREFIX = "mortise-copies-";
  private static final String LOCK = "lock";

  private final AtomicLong copies = new AtomicLong();

  /** Earlier folders, whose lock a cleaner took. */
  private final List<Path> emptied = new ArrayList<>();

  private @Nullable Path folder;
  private @Nullable FileChannel lock;

  /** Makes an empty folder for copies. */
  public Path newFolder() throws IOException {
    return Files.createDirectory(folder().resolve(Long.toString(copies.incrementAndGet())));
  }

  /** Copies a file, but not past a limit: it may be growing. */
  static Path copy(Path original, Path copy, long limit) throws IOException {
    try (FileChannel from = FileChannel.open(original);
        FileChannel to =
            FileChannel.open(copy, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      long size = from.size();
      if (size > limit) {
        throw new IOException(
            "it has " + size + " bytes, past the limit of " + limit + " (jarBytes)");
      }
      for (long done = 0, step = 1; done < size && step > 0; done += step) {
        step = from.transferTo(done, size - done, to);
      }
    } catch (IOException e) {
      Files.deleteIfExists(copy);
      throw e;
    }
    return copy;
  }

  private synchronized Path folder() throws IOException {
    // A cleaner of temporary files may have taken it from a host that runs for long.
    if (folder == null || !Files.exists(folder.resolve(LOCK))) {
      if (lock != null) {
        lock.close();
      }
      if (folder != null) {
        emptied.add(folder);
      }
      Path temporary = Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath();
      String own = PREFIX + processNumber() + "-";
      Path made = create(temporary, own);
      // The lock gets its name once it is held, so no other host can find it free.
      Path draft = made.resolve("starting");
      lock = FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
      lock.lock();
      Files.move(draft, made.resolve(LOCK));
      folder = made;
      clearAbandoned(temporary, own, made);
    }
    return folder;
  }

  /**
   * Unlike {@code createTempDirectory}, this needs no secure random numbers, which are slow to
   * start.
   */
  private static Path create(Path parent, String prefix) throws IOException {
    boolean posix = parent.getFileSystem().supportedFileAttributeViews().contains("posix");
    while (true) {
      Path path = parent.resolve(prefix + Long.toHexString(System.nanoTime()));
      try {
        return posix
            ? Files.createDirectory(
                path,
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")))
            : Files.createDirectory(path);
      } catch (FileAlreadyExistsException e) {
        // The next reading of the clock gives another name.
      } catch (IOException e) {
        throw new IOException(
            "no folder for private copies can be made in " + parent + " (java.io.tmpdir): " + e, e);
      }
    }
  }

  /** Where the link is there, reading it spares the start-up of {@code ProcessHandle}. */
  private static String processNumber() {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self")).toString();
    } catch (IOException | UnsupportedOperationException e) {
      return Long.toString(ProcessHandle.current().pid());
    }
  }

  private static void clearAbandoned(Path temporary, String own, Path made) {
    for (String name : requireNonNullElse(temporary.toFile().list(), new String[0])) {
      if (name.startsWith(PREFIX) && !name.equals(made.getFileName().toString())) {
        try {
          Path other = temporary.resolve(name);
          if (Files.isDirectory(other, LinkOption.NOFOLLOW_LINKS)
              && Files.getOwner(other).equals(Files.getOwner(made))
              && !(name.startsWith(own) && isOfThisProcess(other))
              && isFree(other.resolve(LOCK))) {
            delete(other);
          }
        } catch (IOException | OverlappingFileLockException | InvalidPathException e) {
          // Another host is using it, or is clearing it too.
        }
      }
    }
  }

  /**
   * Testing a lock of this very process would release it. In a container, process numbers recur.
   */
  private static boolean isOfThisProcess(Path other) throws IOException {
    Instant started = Instant.ofEpochMilli(ManagementFactory.getRuntimeMXBean().getStartTime());
    return Files.getLastModifiedTime(other.resolve(LOCK))
        .toInstant()
        .isAfter(started.minusMillis(20));
  }

  private static boolean isFree(Path lockFile) throws IOException {
    try (FileChannel channel = FileChannel.open(lockFile, StandardOpenOption.WRITE)) {
      return channel.tryLock() != null;
    }
  }

  /** Deletes a file or a folder. It follows no link, since those lead to the user's files. */
  static void deleteTree(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      try (DirectoryStream<Path> children = Files.newDirectoryStream(path)) {
        for (Path child : children) {
          deleteTree(child);
        }
      }
    }
    Files.deleteIfExists(path);
  }

  private static void delete(Path folder) throws IOException {
    for (String name : requireNonNullElse(folder.toFile().list(), new String[0])) {
      if (!name.equals(LOCK)) {
        deleteTree(folder.resolve(name));
      }
    }
    Files.deleteIfExists(folder.resolve(LOCK));
    Files.deleteIfExists(folder);
  }

  @Override
  public synchronized void close() throws IOException {
    if (lock != null) {
      lock.close();
    }
    if (folder != null) {
      delete(folder);
    }
    for (Path old : emptied) {
      deleteTree(old);
    }
  }
}
