/** Tax rates by country, with a Guava of its own. */
@NullMarked
package dev.mortise.samples.tax;

import org.jspecify.annotations.NullMarked;
