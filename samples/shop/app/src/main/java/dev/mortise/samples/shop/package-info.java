/** A Spring Boot service with plugins. */
@NullMarked
package dev.mortise.samples.shop;

import org.jspecify.annotations.NullMarked;
