/**
 * Scheduled variables and routines in model time. A plugin gets this package with {@code
 * Mortise-Imports: dev.mortise.ssm} in its manifest, and starts at {@link dev.mortise.ssm.Ssm#of};
 * a program with no host starts at {@link dev.mortise.ssm.Engine}.
 */
@NullMarked
package dev.mortise.ssm;

import org.jspecify.annotations.NullMarked;
