/** The start of the order pipeline: places orders and awaits their ends. */
@NullMarked
package dev.mortise.samples.orders;

import org.jspecify.annotations.NullMarked;
