/** Event queues between processes. */
@NullMarked
package dev.mortise.api.event;

import org.jspecify.annotations.NullMarked;
