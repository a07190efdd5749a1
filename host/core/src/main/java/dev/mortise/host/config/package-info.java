/** What a host is told before it starts: its settings, the configuration file and the lock file. */
@NullMarked
package dev.mortise.host.config;

import org.jspecify.annotations.NullMarked;
