/** What a plugin declares in {@code configure}. */
@NullMarked
package dev.mortise.host.definition;

import org.jspecify.annotations.NullMarked;
