/** The host's Actuator endpoint, health indicator and meters. */
@NullMarked
package dev.mortise.spring.actuate;

import org.jspecify.annotations.NullMarked;
