package dev.mortise.spring;

import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The extensions of an interface, as they are at each use. Inject it as {@code
 * PluginExtensions<MyInterface>}. Plugins must see the interface, so list its package in {@code
 * mortise.share}. Thread-safe.
 *
 * @param <T> the interface
 * @since 0.2.0
 */
@FunctionalInterface
public interface PluginExtensions<T> extends Iterable<T> {
  /**
   * Returns those of the plugins that run now, as {@link dev.mortise.host.Host#extensions} does.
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
