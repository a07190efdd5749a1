/** Processes and their kernels, waits and locks, and the machinery behind plugins' schedulers. */
@NullMarked
package dev.mortise.host.process;

import org.jspecify.annotations.NullMarked;
