/** The limits of a host, and the error of configuring it wrongly. */
@NullMarked
package dev.mortise.host.settings;

import org.jspecify.annotations.NullMarked;
