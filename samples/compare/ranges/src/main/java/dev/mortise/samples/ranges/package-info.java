/** Calls remote.compare through narrower uses. */
@NullMarked
package dev.mortise.samples.ranges;

import org.jspecify.annotations.NullMarked;
