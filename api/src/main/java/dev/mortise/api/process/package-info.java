/** Processes, their kernels, and the schedulers and sequencers that run them. */
@NullMarked
package dev.mortise.api.process;

import org.jspecify.annotations.NullMarked;
