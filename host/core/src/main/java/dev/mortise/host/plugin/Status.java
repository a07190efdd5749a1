package dev.mortise.host.plugin;

import dev.mortise.api.Health;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A plugin's status, as text alone. */
public record Status(
    String name,
    Optional<String> version,
    PluginState state,
    Optional<Path> file,
    Optional<String> reason,
    String help,
    List<Declaration> declarations,
    String label,
    Optional<Health> health)
    implements PluginStatus {
  Status stopped(String why) {
    return new Status(
        name,
        version,
        PluginState.STOPPED,
        file,
        Optional.of(why),
        help,
        declarations,
        label,
        Optional.empty());
  }

  /** Returns this status with one more line in its reason. */
  Status noting(String line) {
    Optional<String> lines = Optional.of(reason.map(first -> first + "\n" + line).orElse(line));
    return new Status(name, version, state, file, lines, help, declarations, label, health);
  }

  Status with(Optional<Health> latest) {
    return new Status(name, version, state, file, reason, help, declarations, label, latest);
  }

  @Override
  public String toString() {
    return label
        + " "
        + (state == PluginState.FAILED
            ? "has failed"
            : "is " + state.name().toLowerCase(Locale.ROOT))
        + (health.isPresent() ? " (health " + health.get() + ")" : "")
        + (reason.isPresent() ? ": " + reason.get() : "");
  }
}
