/**
 * The things that a process can wait for. They know a process only as a {@link
 * dev.mortise.host.wait.Waiter}, and nothing of schedulers. The design note is in {@code
 * dev.mortise.host.process}.
 */
@NullMarked
package dev.mortise.host.wait;

import org.jspecify.annotations.NullMarked;
