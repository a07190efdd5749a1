/** Settings for {@link dev.mortise.host.HostBuilder}, and the exception that a wrong one causes. */
@NullMarked
package dev.mortise.host.settings;

import org.jspecify.annotations.NullMarked;
