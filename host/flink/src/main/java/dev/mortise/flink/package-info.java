/**
 * Plugin functions in Apache Flink. SQL reaches them through {@code LOAD MODULE mortise}, and the
 * DataStream API through {@link dev.mortise.flink.PluginFolder}.
 */
@NullMarked
package dev.mortise.flink;

import org.jspecify.annotations.NullMarked;
