package dev.mortise.host.drain;

import dev.mortise.host.call.PluginScope;
import org.jspecify.annotations.Nullable;

/**
 * Work that did not end in time.
 *
 * @param plugin the plugin that it is in or belongs to, if that is one
 */
public record Obstacle(@Nullable PluginScope plugin, String description) {
  /** Describes a process that is terminated although its work has not ended. */
  public String describeTermination() {
    return description + "; it is terminated, and what it was doing may be incomplete";
  }
}
