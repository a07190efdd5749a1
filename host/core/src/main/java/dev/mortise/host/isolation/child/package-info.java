/**
 * What runs in an isolated plugin's JVM: the plugin's class loader, and forms of the API that ask
 * the host. It has no scheduler and no queue of its own. The design note is in {@code
 * dev.mortise.host.isolation}.
 *
 * <p>Its class path is only the API and the host's own JAR, so nothing here may reach a library.
 */
@NullMarked
package dev.mortise.host.isolation.child;

import org.jspecify.annotations.NullMarked;
