/** Event queues, their addresses and the boxes in which events wait. */
@NullMarked
package dev.mortise.host.event;

import org.jspecify.annotations.NullMarked;
