/** An application that embeds the host and has an extension interface of its own. */
@NullMarked
package dev.mortise.samples.app;

import org.jspecify.annotations.NullMarked;
