/** Calls between plugins. */
@NullMarked
package dev.mortise.api.function;

import org.jspecify.annotations.NullMarked;
