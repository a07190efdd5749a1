/**
 * Lets a framework, such as a dependency injection container or a web server, run its own kind of
 * code inside plugins, with the same upgrades as functions have.
 */
@NullMarked
package dev.mortise.host.framework;

import org.jspecify.annotations.NullMarked;
