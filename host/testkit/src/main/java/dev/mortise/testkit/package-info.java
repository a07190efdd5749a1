/** Tests a plugin in a real host and in model time: see {@link dev.mortise.testkit.TestHost}. */
@NullMarked
package dev.mortise.testkit;

import org.jspecify.annotations.NullMarked;
