/** What the application shares with its plugins. */
@NullMarked
package dev.mortise.samples.app.spi;

import org.jspecify.annotations.NullMarked;
