/**
 * Background tasks that the host runs, and the schedulers that decide when. A plugin that only
 * offers and calls functions needs nothing here.
 *
 * <ul>
 *   <li>A <em>process</em> is a lightweight task inside the JVM, much like a thread. It is not a
 *       process of the operating system.
 *   <li>A <em>kernel</em> is the code that a process runs, much like a {@code Runnable}. A
 *       <em>blocking</em> kernel is ordinary code on a thread of its own. A <em>stepped</em> kernel
 *       is a chain of callbacks, and needs no thread.
 *   <li>A <em>scheduler</em> decides which of its processes run, and supplies their clock. A
 *       process that is allowed to run has the <em>turn</em>.
 *   <li>In a <em>soft</em> wait a process gives up its turn. In a <em>hard</em> wait it keeps the
 *       turn.
 *   <li>A <em>safe point</em> is a wait, a call of {@code Context.checkpoint}, or the end of a
 *       step. The host pauses, terminates or interrupts a process at its next safe point.
 *   <li>A <em>sequencer</em> chooses among the kernels of a process that has several. Most have
 *       one.
 *   <li>A <em>run</em> lasts until every process has ended, not counting {@linkplain
 *       dev.mortise.api.process.ProcessPlan#autoTerminated auto-terminated} ones.
 * </ul>
 */
@NullMarked
package dev.mortise.api.process;

import org.jspecify.annotations.NullMarked;
