/** The shop's price rule. */
@NullMarked
package dev.mortise.samples.pricing;

import org.jspecify.annotations.NullMarked;
