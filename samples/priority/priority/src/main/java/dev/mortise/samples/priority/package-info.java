/** A priority scheduler, written against the API alone. */
@NullMarked
package dev.mortise.samples.priority;

import org.jspecify.annotations.NullMarked;
