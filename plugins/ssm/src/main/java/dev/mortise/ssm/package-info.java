/**
 * Deterministic simulation and timed control, after the Sparse Synchronous Model (SSM). Most
 * plugins never need this package: any process can run on a simulated clock without it.
 *
 * <ul>
 *   <li><em>Model time</em> is a clock in nanoseconds that stands still while code runs. The
 *       scheduler {@code ssm.simulated} advances it as fast as it can, and {@code ssm.realtime} in
 *       step with real time.
 *   <li>An <em>instant</em> is everything that happens at one model time.
 *   <li>A <em>scheduled variable</em> can be written now or after a delay, and code can wait for
 *       its next write.
 *   <li>A <em>routine</em> is a task that waits for variables and starts child routines. A
 *       <em>blocking</em> routine is ordinary code on a thread. A <em>stepped</em> one is a state
 *       machine with no thread.
 *   <li>Within an instant, routines run one at a time in a fixed order, their <em>rank</em>. So
 *       every run gives the same result.
 * </ul>
 *
 * <p>A plugin puts {@code Mortise-Imports: dev.mortise.ssm} in its manifest, and starts at {@link
 * dev.mortise.ssm.Ssm}. A program with no host starts at {@link dev.mortise.ssm.Engine}.
 */
@NullMarked
package dev.mortise.ssm;

import org.jspecify.annotations.NullMarked;
