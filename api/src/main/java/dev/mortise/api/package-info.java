/**
 * A plugin's front door: {@link dev.mortise.api.Plugin}, what it declares, and the context in which
 * it runs.
 *
 * <p>Two rules hold in all packages of this API. A method that is given something wrong raises a
 * {@link dev.mortise.api.value.PluginException} with FAILURE. An interface marked "only the host
 * implements this" may gain methods in any release; the others gain only default methods.
 */
@NullMarked
package dev.mortise.api;

import org.jspecify.annotations.NullMarked;
