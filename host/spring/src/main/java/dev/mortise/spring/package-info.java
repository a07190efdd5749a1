/**
 * Runs plugins in a Spring Boot application. The starter creates a {@link dev.mortise.host.Host}
 * bean from the {@code mortise.*} properties. Beans call plugins through a {@link
 * dev.mortise.spring.PluginClient}, and plugins call a {@link dev.mortise.spring.PluginService}.
 */
@NullMarked
package dev.mortise.spring;

import org.jspecify.annotations.NullMarked;
