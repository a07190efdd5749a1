/** What the peers' applications share with their plugins. */
@NullMarked
package dev.mortise.bench.spi;

import org.jspecify.annotations.NullMarked;
