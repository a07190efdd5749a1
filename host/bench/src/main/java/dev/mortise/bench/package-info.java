/** The benchmarks, and the table that compares them with their baselines. */
@NullMarked
package dev.mortise.bench;

import org.jspecify.annotations.NullMarked;
