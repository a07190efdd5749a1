/**
 * What a host tells its application: the state of plugins and processes, and what happens as they
 * run.
 */
@NullMarked
package dev.mortise.host.status;

import org.jspecify.annotations.NullMarked;
