/**
 * Bringing work in flight to an end before plugins are replaced or stopped, and holding new work
 * back meanwhile. The design note is in {@code dev.mortise.host.process}.
 */
@NullMarked
package dev.mortise.host.drain;

import org.jspecify.annotations.NullMarked;
