/**
 * Resolution: a pure function from what plugins declare to a plan of which run, in what order, and
 * why not.
 */
@NullMarked
package dev.mortise.host.wiring;

import org.jspecify.annotations.NullMarked;
