/**
 * One version of a plugin, and what it can reach: its context, the registry of what other plugins
 * define, their extensions, and its status.
 */
@NullMarked
package dev.mortise.host.plugin;

import org.jspecify.annotations.NullMarked;
