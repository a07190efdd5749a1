package dev.mortise.flink;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.util.Map;
import java.util.TreeMap;
import org.apache.flink.core.fs.FileStatus;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/**
 * One look at a plugin folder and its lock file. Two listings are equal if no file has changed.
 *
 * @param files by their paths from the root of their file system
 */
record Listing(Map<String, Entry> files) {
  /** Deeper than any plugin's files lie, and soon reached by links that form a loop. */
  private static final int MAX_DEPTH = 32;

  static final Listing EMPTY = new Listing(Map.of());

  /**
   * A file.
   *
   * @param owner the name of the JAR or sub-folder of the plugin folder to which it belongs
   * @param stamp changes when the file does
   */
  record Entry(Path location, String owner, long length, String stamp) {}

  static Listing of(HostSettings settings) throws IOException {
    Map<String, Entry> files = new TreeMap<>();
    Path folder = settings.folder();
    FileSystem system = folder.getFileSystem();
    if (!system.getFileStatus(folder).isDir()) {
      throw new IOException("it is not a folder; give the folder that holds the plugin JARs");
    }
    add(system, folder, "", 0, files);
    Path lock = settings.lockFile();
    if (lock != null) {
      files.put(keyOf(lock), entry(lock, "", lock.getFileSystem().getFileStatus(lock)));
    }
    return new Listing(files);
  }

  static String keyOf(Path location) {
    return location.toUri().getPath();
  }

  private static void add(
      FileSystem system, Path folder, String owner, int depth, Map<String, Entry> files)
      throws IOException {
    if (depth > MAX_DEPTH) {
      throw new IOException(folder + " lies deeper than the limit of " + MAX_DEPTH + " folders");
    }
    FileStatus[] children = system.listStatus(folder);
    if (children == null) {
      throw new FileNotFoundException(folder + " cannot be listed");
    }
    for (FileStatus child : children) {
      String name = child.getPath().getName();
      if (name.startsWith(".")) {
        continue;
      }
      Path location = new Path(folder, name);
      if (child.isDir()) {
        add(system, location, depth == 0 ? name : owner, depth + 1, files);
      } else {
        files.put(keyOf(location), entry(location, depth == 0 ? name : owner, child));
      }
    }
  }

  /** A copy can keep a file's size and time, but on a local file system not its change time. */
  private static Entry entry(Path location, String owner, FileStatus status) throws IOException {
    String stamp = Long.toString(status.getModificationTime());
    if ("file".equals(status.getPath().toUri().getScheme())
        && FileSystems.getDefault().supportedFileAttributeViews().contains("unix")) {
      stamp += " " + Files.getAttribute(java.nio.file.Path.of(keyOf(location)), "unix:ctime");
    }
    return new Entry(location, owner, status.getLen(), stamp);
  }
}
