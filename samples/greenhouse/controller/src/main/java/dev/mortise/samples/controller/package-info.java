/** The greenhouse's thermostat. */
@NullMarked
package dev.mortise.samples.controller;

import org.jspecify.annotations.NullMarked;
