/** Calls from one plugin to another, and from the application to a plugin. */
@NullMarked
package dev.mortise.api.function;

import org.jspecify.annotations.NullMarked;
