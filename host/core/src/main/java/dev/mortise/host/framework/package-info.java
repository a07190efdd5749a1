/**
 * For authors of integrations. It lets a dependency injection container or a web server run its own
 * kind of code inside plugins, with the same safe upgrades as functions have. The Spring Boot
 * starter is built on it.
 */
@NullMarked
package dev.mortise.host.framework;

import org.jspecify.annotations.NullMarked;
