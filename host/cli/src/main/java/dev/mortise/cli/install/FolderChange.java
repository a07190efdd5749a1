package dev.mortise.cli.install;

import dev.mortise.host.status.PluginStatus;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What a command did to the folders.
 *
 * @param unchanged plugins that were there already, with the very same files
 * @param lockFile the lock file, if it was changed
 */
public record FolderChange(
    List<Item> installed, List<Item> unchanged, List<Item> removed, Optional<Path> lockFile) {
  /** A plugin, and the JAR or sub-folder that holds it. */
  public record Item(String name, Optional<String> version, Path file) {
    static Item of(PluginStatus plugin) {
      return new Item(plugin.name(), plugin.version(), plugin.file().orElseThrow());
    }

    Item at(Path place) {
      return new Item(name, version, place);
    }
  }
}
