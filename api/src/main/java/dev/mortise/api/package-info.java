/**
 * What a plugin implements and calls. Start at {@link dev.mortise.api.Plugin}.
 *
 * <h2>Terms that every plugin meets</h2>
 *
 * <ul>
 *   <li>The <em>host</em> is the part of the application that loads and runs plugins.
 *   <li>A <em>function</em> is an operation that a plugin offers, under the name {@code
 *       plugin.entry}. The plugin that defines it is its <em>provider</em>.
 *   <li>A <em>prototype</em> is a function's signature, as text. {@code STR INT -> BLN} takes a
 *       string and an integer, and returns a boolean.
 *   <li>A <em>use</em> is a declared dependency on a function. The host checks it when either
 *       plugin is loaded, and refuses an upgrade that would break it.
 *   <li>An <em>upgrade</em> replaces a running version of a plugin with another.
 *   <li>An {@link dev.mortise.api.value.Interruption interruption} is an error code, such as
 *       FAILURE, that a {@link dev.mortise.api.value.PluginException} carries. It has nothing to do
 *       with {@link java.lang.Thread#interrupt}.
 * </ul>
 *
 * <p>A plugin that runs background work or waits for events also meets <em>processes</em>,
 * <em>kernels</em> and <em>schedulers</em>. The package {@link dev.mortise.api.process} defines
 * those.
 *
 * <h2>Rules for all packages of this API</h2>
 *
 * <p>A method that is given a wrong argument throws a {@code PluginException} with the code
 * FAILURE. An interface marked "only the host implements this" may gain methods in any release. The
 * others gain only default methods.
 */
@NullMarked
package dev.mortise.api;

import org.jspecify.annotations.NullMarked;
