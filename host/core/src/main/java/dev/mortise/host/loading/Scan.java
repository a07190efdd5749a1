package dev.mortise.host.loading;

import dev.mortise.host.config.LockFile;
import dev.mortise.host.config.Settings;
import dev.mortise.host.settings.ConfigurationException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** What the archives that are taken in one look at the folders have in common. */
final class Scan {
  final Settings settings;
  final PrivateCopies copies;
  final Supplier<List<Archive>> neighbours;

  /** Whether to read every entry, because someone may be writing the files right now. */
  final boolean examines;

  /** Whether a new lock file is being written, so that the present one does not count. */
  final boolean pins;

  private final Map<Path, CopyFolder> shared = new HashMap<>();

  Scan(
      Settings settings,
      PrivateCopies copies,
      Supplier<List<Archive>> neighbours,
      boolean examines,
      boolean pins) {
    this.settings = settings;
    this.copies = copies;
    this.neighbours = neighbours;
    this.examines = examines;
    this.pins = pins;
  }

  /** Returns the one folder for the copies of a plugin folder's flat JARs. */
  synchronized CopyFolder sharedFolder(Path original) {
    CopyFolder folder = shared.get(original);
    if (folder == null) {
      folder = new CopyFolder(copies, original);
      shared.put(original, folder);
    }
    return folder;
  }

  /** Returns whether a lock file is in force that does not list a JAR. */
  boolean isUnpinned(Path jar) {
    try {
      return !pins && settings.lockFile != null && !LockFile.read(settings.lockFile).lists(jar);
    } catch (ConfigurationException e) {
      // Verifying the hashes reports it.
      return true;
    }
  }
}
