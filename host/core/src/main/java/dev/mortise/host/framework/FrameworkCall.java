package dev.mortise.host.framework;

import dev.mortise.api.process.Guard;

/**
 * Work in one version of a plugin, such as a request. It belongs to no thread, so it can be handed
 * from one to another. Thread-safe. Only the host implements this.
 *
 * @since 0.2.0
 */
public interface FrameworkCall extends AutoCloseable {
  /**
   * Has the current thread work for this call, and never waits. The thread gets the plugin's
   * context class loader, and an upgrade lets its calls through. Close the guard on the same
   * thread, in a {@code finally} block.
   *
   * @throws dev.mortise.api.value.PluginException FAILURE if the call has ended
   */
  Guard enter();

  /** Notes a failure, for observers. */
  void recordFailure(Throwable failure);

  /**
   * Ends the call; later calls do nothing. An upgrade still waits for threads that have entered.
   */
  @Override
  void close();
}
