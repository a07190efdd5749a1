package dev.mortise.spring;

import dev.mortise.api.value.PluginException;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A live view of the plugins' implementations of an interface, for injection. Plugins list them in
 * {@code META-INF/services}. They must see the interface, so name its package in {@code
 * mortise.share}. Thread-safe.
 *
 * <pre>{@code
 * @Bean
 * Runnable allJobs(PluginExtensions<Runnable> jobs) {
 *   return () -> jobs.forEach(Runnable::run);
 * }
 * }</pre>
 *
 * @param <T> the interface
 * @since 0.2.0
 */
@FunctionalInterface
public interface PluginExtensions<T> extends Iterable<T> {
  /**
   * Returns the implementations in the plugins that are running now, as {@link
   * dev.mortise.host.Host#extensions} does.
   *
   * @throws PluginException FAILURE if the host has not started yet
   */
  List<T> list();

  /** Returns a stream of {@link #list}. */
  default Stream<T> stream() {
    return list().stream();
  }

  @Override
  default Iterator<T> iterator() {
    return list().iterator();
  }
}
