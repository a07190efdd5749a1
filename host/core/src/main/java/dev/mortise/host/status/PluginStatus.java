package dev.mortise.host.status;

import dev.mortise.api.Health;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * A plugin, as it stood when the status was taken. It pins no plugin code. Only the host implements
 * this.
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
   * Says why it is not active, or why it still is although its file has gone. For an active plugin,
   * also says how the last of its processes that died of a failure ended. One line for each
   * problem.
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
