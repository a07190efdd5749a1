/** A plugin type with exact decimal arithmetic. */
@NullMarked
package dev.mortise.samples.money;

import org.jspecify.annotations.NullMarked;
