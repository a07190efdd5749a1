/**
 * Spring components and controllers inside plugins.
 *
 * <p>Each version of a plugin has a child context. If that has controllers, it also gets a handler
 * mapping, a handler adapter and exception resolvers of its own, made by the application's bean
 * definitions. So they are configured as the application's are, and their caches go with the
 * version. What the two must share, such as JSON mappers, is cleared when the version closes.
 *
 * <p>The application's dispatcher finds a {@code PluginRequestHandler} for a plugin's route. That
 * begins a call of the version, and dispatches the request again inside it.
 */
@NullMarked
package dev.mortise.spring.components;

import org.jspecify.annotations.NullMarked;
