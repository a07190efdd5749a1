/** The end of the order pipeline: a blocking process. */
@NullMarked
package dev.mortise.samples.shipping;

import org.jspecify.annotations.NullMarked;
