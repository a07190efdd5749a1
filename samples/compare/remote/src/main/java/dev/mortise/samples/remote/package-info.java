/** A function whose prototype has markers and a keyword. */
@NullMarked
package dev.mortise.samples.remote;

import org.jspecify.annotations.NullMarked;
