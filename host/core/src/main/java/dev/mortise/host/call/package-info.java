/**
 * Entering plugin code: context class loaders, call stacks, checked calls, and the gates that
 * reload closes.
 */
@NullMarked
package dev.mortise.host.call;

import org.jspecify.annotations.NullMarked;
