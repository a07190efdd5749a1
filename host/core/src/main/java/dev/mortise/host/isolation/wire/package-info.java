/**
 * How the host and a child JVM talk: frames over Unix domain sockets, and references to objects
 * that stay where they were made. Both sides use the same classes. The design note is in {@code
 * dev.mortise.host.isolation}.
 *
 * <p>A child loads these classes at every start, so they use only the JDK and the API.
 */
@NullMarked
package dev.mortise.host.isolation.wire;

import org.jspecify.annotations.NullMarked;
