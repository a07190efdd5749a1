/** The middle of the order pipeline: a stepped process that keeps its state through upgrades. */
@NullMarked
package dev.mortise.samples.stock;

import org.jspecify.annotations.NullMarked;
