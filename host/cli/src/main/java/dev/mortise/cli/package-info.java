/** The {@code mortise} command: one class for each of its commands, and what they share. */
@NullMarked
package dev.mortise.cli;

import org.jspecify.annotations.NullMarked;
