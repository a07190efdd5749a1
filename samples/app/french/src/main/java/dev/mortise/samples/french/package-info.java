/** An extension of the sample application, with no Plugin class. */
@NullMarked
package dev.mortise.samples.french;

import org.jspecify.annotations.NullMarked;
