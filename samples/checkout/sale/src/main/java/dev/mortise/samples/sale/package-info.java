/** Version 2 of the discount rule, to drop into a running host. */
@NullMarked
package dev.mortise.samples.sale;

import org.jspecify.annotations.NullMarked;
