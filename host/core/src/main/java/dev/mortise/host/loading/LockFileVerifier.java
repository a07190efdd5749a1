package dev.mortise.host.loading;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.config.LockFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Verifies JAR hashes against the lock file. */
public final class LockFileVerifier {
  private LockFileVerifier() {}

  /**
   * Returns the archives that may not load, with why. Those that run were checked when they
   * arrived.
   */
  public static Map<Archive, String> barred(
      Path lockFile, List<Archive> archives, Set<Archive> running) {
    LockFile lock = LockFile.read(lockFile);
    Set<Archive> unchecked = new HashSet<>(archives);
    unchecked.removeAll(running);
    Map<Archive, String> barred = new HashMap<>();
    for (Archive archive : unchecked) {
      try {
        archive
            .hashes()
            .forEach(
                (jar, hash) ->
                    lock.objection(jar, hash)
                        .ifPresent(
                            objection -> barred.merge(archive, objection, (a, b) -> a + "\n" + b)));
      } catch (IOException e) {
        barred.put(archive, "it cannot be hashed: " + e);
      }
    }
    return barred;
  }

  /** Pins every JAR of some archives, and returns their paths. */
  public static List<Path> write(Path lockFile, List<Archive> archives) {
    LockFile lock = new LockFile(lockFile);
    Set<Path> pinned = new LinkedHashSet<>();
    try {
      for (Archive archive : archives) {
        if (archive.problem() != null) {
          throw new PluginException(
              archive.source().path() + " cannot be pinned: " + archive.problem());
        }
        archive.hashes().forEach(lock::add);
        pinned.addAll(archive.hashes().keySet());
      }
      lock.write();
    } catch (IOException e) {
      throw new PluginException(lockFile + " cannot be written: " + e, e);
    }
    return List.copyOf(pinned);
  }
}
