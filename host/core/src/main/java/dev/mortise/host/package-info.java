/** The embeddable host: start at {@link dev.mortise.host.Host#builder}. */
@NullMarked
package dev.mortise.host;

import org.jspecify.annotations.NullMarked;
