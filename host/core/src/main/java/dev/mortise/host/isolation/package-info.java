/**
 * Runs a plugin in a JVM of its own, its <em>child</em>.
 *
 * <h2>What is where</h2>
 *
 * <p>Only the plugin's code and objects are in the child. The host has an {@code IsolatedPlugin}
 * that declares the same things, and whose functions, callbacks and kernels ask the child to run
 * the real ones. Processes, queues, gates and proofs all stay in the host, and treat that stand-in
 * like any plugin. So upgrades need to know nothing of children.
 *
 * <h2>Threads</h2>
 *
 * <p>Each open request pairs one host thread with one child thread, over a connection of their own
 * ({@code wire.Peer}). No thread stands between them. What the child's thread asks of its context
 * runs on the host's thread, and so has that thread's process, turn and chain of calls. A thread
 * that the plugin has started gets a host thread as its partner.
 *
 * <p>For each child the host also has a thread that accepts connections, two that forward output,
 * and one that waits for its end.
 *
 * <h2>A crash</h2>
 *
 * <ol>
 *   <li>The child ends, or is killed for a late call or a damaged frame.
 *   <li>The thread that waits for its end collects the cause, closes the connections and the
 *       child's guards, and fails the waits that the child had begun. Each open request then fails.
 *   <li>The same thread starts another child for the same stand-in ({@code Restarts}). New calls
 *       wait for that. A request is repeated only if no byte of it could be written.
 * </ol>
 *
 * <p>A restart is not a change of plugins, and does not take the change lock: an upgrade that holds
 * it may be waiting for a call that waits for the restart. It holds the plugin's own guard against
 * upgrades instead. A lifecycle callback does not wait for a restart that cannot get that guard,
 * since the upgrade waits for the callback. Only giving up, which makes the plugin FAILED, is a
 * change.
 *
 * <h2>Locks</h2>
 *
 * <p>In the host, no monitor of these packages is held during a request or a wait for a child. In
 * the child, two are held while the plugin's code runs: a stepped kernel's, and the one under which
 * extensions are made.
 */
@NullMarked
package dev.mortise.host.isolation;

import org.jspecify.annotations.NullMarked;
