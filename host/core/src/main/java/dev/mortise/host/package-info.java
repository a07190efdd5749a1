/**
 * Runs plugins inside an application. Start at {@link dev.mortise.host.Host}. The package {@link
 * dev.mortise.api} defines the terms.
 */
@NullMarked
package dev.mortise.host;

import org.jspecify.annotations.NullMarked;
