package dev.mortise.host.drain;

import dev.mortise.host.call.PluginScope;
import org.jspecify.annotations.Nullable;

/**
 * Work that did not end in time.
 *
 * @param plugin the plugin that it is in or belongs to, if that is one
 */
public record Obstacle(@Nullable PluginScope plugin, String description) {}
