/** Runs a host in a Spring Boot application, and connects its beans with plugins. */
@NullMarked
package dev.mortise.spring;

import org.jspecify.annotations.NullMarked;
