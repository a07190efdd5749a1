/** The host's side of plugin types and structures. */
@NullMarked
package dev.mortise.host.value;

import org.jspecify.annotations.NullMarked;
