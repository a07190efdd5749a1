/**
 * Entering plugin code: context class loaders, call stacks, checked calls, and the gate that an
 * upgrade closes. The design note is in {@code dev.mortise.host.process}.
 */
@NullMarked
package dev.mortise.host.call;

import org.jspecify.annotations.NullMarked;
