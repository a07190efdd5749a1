/** The bundled plugin {@code run}. */
@NullMarked
package dev.mortise.run;

import org.jspecify.annotations.NullMarked;
