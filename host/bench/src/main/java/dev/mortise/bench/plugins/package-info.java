/**
 * Plugin code. It is packed into real JARs, and loaded from there in class loaders of their own.
 */
@NullMarked
package dev.mortise.bench.plugins;

import org.jspecify.annotations.NullMarked;
