/** A discount by order size, with an older Guava of its own. */
@NullMarked
package dev.mortise.samples.discount;

import org.jspecify.annotations.NullMarked;
