/** A plugin that crashes on request. */
@NullMarked
package dev.mortise.samples.fragile;

import org.jspecify.annotations.NullMarked;
