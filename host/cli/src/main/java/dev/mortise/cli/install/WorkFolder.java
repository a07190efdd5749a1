package dev.mortise.cli.install;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.settings.ConfigurationException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * The hidden folder in which a change is prepared, with the locks that make it this process's own.
 * It lies in the plugin folder, so that one rename brings a plugin in or takes it out.
 *
 * <p>It is closed by the command, or by a shutdown hook after Ctrl-C. Its monitor guards the
 * fields. Whatever makes or renames a file does so in {@link #guarded}, so the hook waits for a
 * commit that has begun, and nothing appears after it has cleaned up.
 */
final class WorkFolder implements AutoCloseable {
  interface Step<T> {
    T run() throws IOException;
  }

  private static final String NAME = ".mortise-work";
  private static final long RETRY_NANOS = 50_000_000;

  private final Deployment deployment;
  private final List<FolderLock> locks = new ArrayList<>();
  private final List<Path> lockedFolders = new ArrayList<>();

  /** The plugin folder and its parents, as far as they were made here; the deepest first. */
  private final Deque<Path> made = new ArrayDeque<>();

  private boolean isClosed;

  WorkFolder(Deployment deployment) {
    this.deployment = deployment;
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  /**
   * Waits until no other command changes the folders or the lock file.
   *
   * @param makesTarget whether to make the folder for new plugins if it is not there
   */
  void lock(boolean makesTarget) throws IOException {
    for (boolean isFirst = true; !guarded(() -> tryLock(makesTarget)); isFirst = false) {
      if (isFirst) {
        deployment.notes().accept("waiting for another install or remove");
      }
      LockSupport.parkNanos(RETRY_NANOS);
    }
  }

  /** Takes all locks or none, so that no two commands wait for each other. */
  private boolean tryLock(boolean makesTarget) throws IOException {
    try {
      Set<Path> folders = foldersToLock();
      if (makesTarget) {
        makeTarget();
        folders.add(deployment.target().toRealPath());
      }
      for (Path folder : folders) {
        FolderLock lock = FolderLock.tryAcquire(folder);
        if (lock == null) {
          unlock();
          return false;
        }
        locks.add(lock);
        lockedFolders.add(folder);
        // A command that was killed may have left it.
        deleteTree(folder.resolve(NAME));
      }
      return true;
    } catch (NoSuchFileException e) {
      // An install that failed has just deleted the folder that it had made.
      if (!makesTarget || Files.exists(deployment.target())) {
        throw e;
      }
      unlock();
      return false;
    }
  }

  private void makeTarget() throws IOException {
    Deque<Path> missing = new ArrayDeque<>();
    Path existing = deployment.target();
    while (!Files.exists(existing, LinkOption.NOFOLLOW_LINKS)) {
      missing.push(existing);
      existing = requireNonNull(existing.getParent(), "the root of the plugin folder");
    }
    if (!Files.isDirectory(existing)) {
      throw new ConfigurationException(existing + " is not a folder, so no plugin can go there");
    }
    if (!Files.isWritable(existing)) {
      throw new PluginException(Interruption.DEVICE, "the folder " + existing + " is read-only");
    }
    for (Path folder : missing) {
      made.push(Files.createDirectories(folder));
    }
  }

  private Set<Path> foldersToLock() throws IOException {
    List<Path> folders = new ArrayList<>(deployment.folders());
    Path lockFile = deployment.lockFile();
    if (lockFile != null && Files.exists(lockFile)) {
      folders.add(requireNonNull(lockFile.toRealPath().getParent()));
    }
    Set<Path> real = new TreeSet<>();
    for (Path folder : folders) {
      if (Files.isDirectory(folder) && Files.isWritable(folder)) {
        real.add(folder.toRealPath());
      }
    }
    return real;
  }

  /** Returns the folder that holds the new plugins, laid out as a plugin folder. */
  Path staging() {
    return file("new");
  }

  Path file(String name) {
    return deployment.target().resolve(NAME).resolve(name);
  }

  /** Returns where a JAR or sub-folder goes when it is taken out, on its own file system. */
  static Path discardOf(Path source) {
    return source.resolveSibling(NAME).resolve("old").resolve(source.getFileName());
  }

  /** Makes a file that does not exist, and its folders. */
  OutputStream create(Path file) throws IOException {
    return guarded(
        () -> {
          Files.createDirectories(requireNonNull(file.getParent()));
          return Files.newOutputStream(file, CREATE_NEW);
        });
  }

  /** Copies only the content: a host that runs as another user must be able to read it. */
  void copy(Path from, Path to) throws IOException {
    try (InputStream in = Files.newInputStream(from);
        OutputStream out = create(to)) {
      in.transferTo(out);
    }
  }

  synchronized <T> T guarded(Step<T> step) throws IOException {
    if (isClosed) {
      throw new PluginException("the command was interrupted, and nothing was changed");
    }
    return step.run();
  }

  @Override
  public synchronized void close() {
    if (isClosed) {
      return;
    }
    isClosed = true;
    try {
      try {
        for (Path folder : lockedFolders) {
          deleteTree(folder.resolve(NAME));
        }
      } finally {
        unlock();
      }
      for (Path folder : made) {
        Files.deleteIfExists(folder);
      }
    } catch (DirectoryNotEmptyException e) {
      // The new plugin folder has got its first plugin.
    } catch (IOException e) {
      deployment.warn("the hidden folder " + NAME + " could not be deleted: " + e);
    }
  }

  private void unlock() throws IOException {
    for (FolderLock lock : locks) {
      lock.close();
    }
    locks.clear();
    lockedFolders.clear();
  }

  /** Deletes links, and not what they lead to. */
  private static void deleteTree(Path root) throws IOException {
    if (Files.exists(root, LinkOption.NOFOLLOW_LINKS)) {
      try (Stream<Path> paths = Files.walk(root)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }
}
