/** Message passing between processes. Start at {@link dev.mortise.api.event.EventQueue}. */
@NullMarked
package dev.mortise.api.event;

import org.jspecify.annotations.NullMarked;
