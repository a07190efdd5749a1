/** The greenhouse and its thermometer. */
@NullMarked
package dev.mortise.samples.sensor;

import org.jspecify.annotations.NullMarked;
