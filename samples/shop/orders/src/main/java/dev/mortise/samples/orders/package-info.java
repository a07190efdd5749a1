/** The shop's controller for orders. */
@NullMarked
package dev.mortise.samples.orders;

import org.jspecify.annotations.NullMarked;
