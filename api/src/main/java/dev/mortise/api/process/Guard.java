package dev.mortise.api.process;

import dev.mortise.api.value.Variable;

/**
 * Something that a process holds until it closes the guard, or ends. Only the host implements this.
 */
public interface Guard extends Variable, AutoCloseable {
  /** Lets go, from any thread. Later calls do nothing. */
  @Override
  void close();
}
