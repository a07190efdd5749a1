package dev.mortise.host.status;

import dev.mortise.api.Health;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A snapshot of one version of a plugin. It keeps none of the plugin's classes in memory. Only the
 * host implements this.
 */
public interface PluginStatus {
  /** Returns its name; if it declared none, one made from its file or class. */
  String name();

  /** Returns the version that it declared. */
  Optional<String> version();

  /** Returns its state. */
  PluginState state();

  /** Returns its JAR or folder; empty for a plugin from the class path or the builder. */
  Optional<Path> file();

  /**
   * Explains its state, with one line for each problem. It says why the plugin is not active, or
   * why it is still active although its file has gone. If a process of an active plugin has died of
   * a failure, it also describes the latest such failure.
   */
  Optional<String> reason();

  /**
   * Returns what this version last reported of its health; empty if it is not active or has
   * reported nothing.
   *
   * @since 0.2.0
   */
  Optional<Health> health();

  /** Returns its help text, which may be empty. */
  String help();

  /** Returns what it offers and uses. */
  List<Declaration> declarations();
}
