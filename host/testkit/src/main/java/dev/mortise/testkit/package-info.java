/**
 * Tests a plugin in a real host, on a simulated clock. See {@link dev.mortise.testkit.TestHost}.
 */
@NullMarked
package dev.mortise.testkit;

import org.jspecify.annotations.NullMarked;
