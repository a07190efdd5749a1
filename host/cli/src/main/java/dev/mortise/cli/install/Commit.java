package dev.mortise.cli.install;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import dev.mortise.cli.install.FolderChange.Item;
import dev.mortise.host.config.LockFile;
import dev.mortise.host.text.Versions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Changes the folders and the lock file, or undoes what it began.
 *
 * <p>A host may look between any two steps, and finds a whole, pinned version of each plugin. The
 * new JARs are pinned before they arrive, they arrive before the old ones leave, and those are
 * unpinned last.
 */
final class Commit {
  private interface Undo {
    void run() throws IOException;
  }

  private final Deployment deployment;
  private final Deque<Undo> undos = new ArrayDeque<>();
  private boolean hasWrittenLock;

  Commit(Deployment deployment) {
    this.deployment = deployment;
  }

  /**
   * Returns the lock file, if it was changed. Call it in {@link WorkFolder#guarded}.
   *
   * @param arrivals each new sub-folder, with its place
   * @param pins those of the lock file, and those of the arrivals in their places
   */
  Optional<Path> apply(Map<Path, Path> arrivals, List<Item> leaving, Pins pins) {
    // The highest version leaves last, or else a lower one would take over for a moment.
    List<Path> departures =
        leaving.stream()
            .sorted((a, b) -> Versions.compare(a.version().orElse(null), b.version().orElse(null)))
            .map(Item::file)
            .distinct()
            .toList();
    try {
      pin(pins);
      for (Map.Entry<Path, Path> arrival : arrivals.entrySet()) {
        move(arrival.getKey(), arrival.getValue());
      }
      for (Path source : departures) {
        Path discard = WorkFolder.discardOf(source);
        Files.createDirectories(requireNonNull(discard.getParent()));
        move(source, discard);
      }
      pin(pins.without(departures));
    } catch (IOException | PluginException e) {
      throw new PluginException(Interruption.DEVICE, undo() + ": " + e, e);
    }
    return Optional.ofNullable(hasWrittenLock ? deployment.lockFile() : null);
  }

  private void pin(Pins pins) throws IOException {
    Path file = deployment.lockFile();
    if (file != null && !pins.equals(Pins.read(file))) {
      byte[] before = Files.readAllBytes(file);
      pins.writeTo(file);
      undos.push(() -> new LockFile(file).write(before));
      hasWrittenLock = true;
    }
  }

  private void move(Path from, Path to) throws IOException {
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    undos.push(() -> Files.move(to, from, StandardCopyOption.ATOMIC_MOVE));
  }

  /** Returns how things stand afterwards. */
  private String undo() {
    try {
      for (Undo undo : undos) {
        undo.run();
      }
      return "nothing was changed";
    } catch (IOException e) {
      return "the change was made only in part, and undoing it failed (" + e + ")";
    }
  }
}
