/**
 * Processes, their schedulers, and how they meet an upgrade. This note covers the concurrent core:
 * this package, {@code call}, {@code wait}, {@code event}, {@code drain} and {@code
 * lifecycle.Swap}.
 *
 * <h2>Parts</h2>
 *
 * <p>Two groups of classes here know each other, because each is one mechanism. {@code
 * SchedulerRuntime}, {@code SchedulingState}, {@code TurnTracker} and {@code TurnWatchdog} decide
 * who has a <em>turn</em>: the scheduler's permission to run. They see a process only as a {@code
 * Schedulable}. {@code HostProcess}, {@code Kernels} and the kernel classes run a process's code.
 * {@code ArchitectureTest} keeps the groups from growing.
 *
 * <h2>Threads</h2>
 *
 * <ul>
 *   <li>Any thread may make a call, push an event or terminate a process.
 *   <li>Each blocking kernel has a thread, parked between turns. Each scheduler has workers for
 *       stepped kernels, and one timer thread for timeouts, the policy's timer and the watchdog.
 *   <li>Helper threads run offloaded work, complete the futures of submitted calls, and pass on the
 *       warnings of schedulers and of failed processes, in order.
 *   <li>A change of plugins runs on its caller's thread, and its lifecycle callbacks on a thread
 *       that can be abandoned. An upgrade starts some of those before it closes the gate ({@code
 *       lifecycle.SpareThreads}), and does not wait for them to end.
 *   <li>Once in a JVM, {@code lifecycle.Preloader} loads the classes of a start on a thread of its
 *       own. Closing a host waits for it.
 *   <li>A policy's callback runs on whichever thread is letting go of the scheduler's lock.
 * </ul>
 *
 * <h2>Lock order</h2>
 *
 * <ol>
 *   <li>The change lock, {@code lifecycle.ChangeLock}.
 *   <li>One {@code SchedulerLock}. It guards the {@code SchedulingState} of all the scheduler's
 *       processes. A thread that holds one defers work on any other to {@code ThreadState}, and
 *       does it after letting go. Code of the application comes last of all.
 *   <li>The lock of the runtime of unattached processes, taken bare, while a process moves.
 *   <li>Monitors: of a queue, a shared lock, the process locks, a process, its kernels and its
 *       signals. None is held while a process is signalled. A queue's is taken before that of
 *       {@code UpgradeEdits}, of an address book and of a backlog.
 * </ol>
 *
 * <p>Calls and the gate take no lock. A thread writes its frame to its own {@code CallStack}, with
 * a fence, and then reads the gate. An upgrade writes the gate, and then reads the stacks. So one
 * of the two always sees the other.
 *
 * <h2>States</h2>
 *
 * <table>
 *   <caption>The first row that applies gives a process's state</caption>
 *   <tr><th>Fact<th>State
 *   <tr><td>It has an outcome, and no thread left to unwind<td>ZOMBIE, INTERRUPTED or ERROR
 *   <tr><td>It has the turn, perhaps in a hard wait<td>RUNNING
 *   <tr><td>It is <em>stray</em>: its turn was taken while its code was blocked<td>WAITING
 *   <tr><td>Another process has locked it, or an upgrade holds it<td>LOCKED
 *   <tr><td>It is in a wait that is not over<td>WAITING
 *   <tr><td>Otherwise<td>SUSPENDED
 * </table>
 *
 * <h2>One wait</h2>
 *
 * <ol>
 *   <li>A kernel pulls an event. {@code StackReserve} overflows here if little stack is left, so
 *       that nothing below can fail halfway.
 *   <li>It makes a {@code Blocker}, and enlists that in the mailbox. A stepped kernel that waits
 *       for one event after another uses its last one again, except during an upgrade.
 *   <li>Under the scheduler's lock it gives up its turn, and becomes WAITING. As it lets go, the
 *       policy hears of that and runs another process. Its thread parks.
 *   <li>A sender <em>promises</em> an event to the blocker, and signals it. The process becomes
 *       SUSPENDED, and the policy gives it the turn.
 *   <li>The kernel wakes and raises a pending termination or interruption, which gives the event
 *       back. Otherwise it takes the event. So a process that is stopped in a wait loses nothing.
 * </ol>
 *
 * <h2>Work in flight</h2>
 *
 * <p>An upgrade waits for one thing, which {@code drain.Departure} defines:
 *
 * <ul>
 *   <li>a thread that is in a call of a leaving plugin, or in a section under its guard;
 *   <li>a call that has been given a value or structure of a leaving plugin, in whichever plugin;
 *   <li>a process of a leaving plugin that is not held. It is held at a safe point, unless it is in
 *       any call, has a guard, or has not rested since an event or since waking ({@code
 *       ProcessWork}, {@code HoldState}). To <em>rest</em> is to wait for an event, a notification
 *       or a sleep, outside any call. A process that such work spawns is work until it rests.
 * </ul>
 *
 * <h2>One upgrade</h2>
 *
 * <ol>
 *   <li><b>Drain.</b> The leaving plugins' processes are asked to stand still, and the gate closes.
 *       Work in flight passes it. Other callers queue up, and a process gives up its turn to do so.
 *       Clocks that jump move only for work in flight.
 *   <li>The upgrade's thread waits in {@code Round}s. It polls, and a thread whose work in flight
 *       has ended wakes it early. It lets in a waiting call, or gives a held process one turn, when
 *       blocked work may need that. A wrong guess costs time and nothing else, since whoever is let
 *       in is work in flight too.
 *   <li><b>Seal.</b> With no work left, a clock that was allowed to jump does so ({@code
 *       ClockJump}). Routines and the leaving plugins' own schedulers are then paused, the gate is
 *       sealed, and all is scanned again. If that finds work, the drain goes on.
 *   <li><b>Hand over</b>, users before providers. A plugin's own threads may reach its providers
 *       meanwhile. An exclusive plugin is stopped straight after its {@code handOver}.
 *   <li><b>Start</b> the new versions. Their processes do not begin, and {@code UpgradeEdits}
 *       defers what they do to named addresses. Calls that they cause are sent on from old
 *       functions to new.
 *   <li><b>Commit</b>, which cannot fail: rebind all handles, retire the old versions, and only
 *       then open the gate. A waiting call asks again, and finds the new version.
 *   <li>Terminate the held processes, stop the old versions, and let the new processes begin.
 * </ol>
 *
 * <p>If a step before the commit fails, the new versions are stopped, exclusive plugins are started
 * again with their state, the processes go on, and the gate opens on the old versions. Closing a
 * host is a drain of all plugins and all processes that nothing can refuse.
 *
 * <p>The promises that follow from this, and their limits, are in {@code docs/loading.md}.
 */
@NullMarked
package dev.mortise.host.process;

import org.jspecify.annotations.NullMarked;
