package dev.mortise.api.process;

import dev.mortise.api.value.Variable;

/**
 * A lock or a similar hold, for use in a {@code try}-with-resources statement. If a process holds
 * it, it is also released when that process ends. Only the host implements this.
 */
public interface Guard extends Variable, AutoCloseable {
  /** Releases the hold, from any thread. Later calls do nothing. */
  @Override
  void close();
}
