package dev.mortise.host.framework;

import dev.mortise.api.process.Guard;
import dev.mortise.api.value.PluginException;

/**
 * A piece of work in one version of a plugin, such as an HTTP request, that an upgrade waits for.
 * It comes from {@link PluginVersion#beginCall}. It is thread-safe, and can be handed from one
 * thread to another. Only the host implements this.
 *
 * @since 0.2.0
 */
public interface FrameworkCall extends AutoCloseable {
  /**
   * Marks the current thread as working for this call, until the guard is closed. The thread gets
   * the plugin's context class loader, and a pending upgrade does not hold back its calls. This
   * method never waits. Close the guard on the same thread.
   *
   * @throws PluginException FAILURE if the call has ended
   */
  Guard enter();

  /** Records that the work failed, for the host's observers. It does not end the call. */
  void recordFailure(Throwable failure);

  /**
   * Ends the call; later calls do nothing. An upgrade still waits for threads that have entered.
   */
  @Override
  void close();
}
