/** Prices an order by calling money, tax and discount. */
@NullMarked
package dev.mortise.samples.checkout;

import org.jspecify.annotations.NullMarked;
