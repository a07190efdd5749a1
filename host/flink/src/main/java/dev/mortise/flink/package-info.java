/**
 * Calls plugin functions from Apache Flink. SQL needs no Java code:
 *
 * <pre>{@code
 * LOAD MODULE mortise WITH ('folder' = 'file:///shared/plugins', 'watch' = 'true');
 * SELECT tax_rate(country) FROM orders;   -- the function tax.rate
 * }</pre>
 *
 * <p>A DataStream job starts at {@link dev.mortise.flink.PluginFolder}.
 */
@NullMarked
package dev.mortise.flink;

import org.jspecify.annotations.NullMarked;
