/** Whole programs for the start-up benchmark, each with plugin code that does the same. */
@NullMarked
package dev.mortise.bench.start;

import org.jspecify.annotations.NullMarked;
