/**
 * The data and errors that pass between plugins, which share no classes of their own. Start at
 * {@link dev.mortise.api.value.Value} and {@link dev.mortise.api.value.PluginException}.
 */
@NullMarked
package dev.mortise.api.value;

import org.jspecify.annotations.NullMarked;
