package dev.mortise.api.process;

import dev.mortise.api.value.Variable;

/**
 * A read/write lock for processes. Waiters are served in order, so readers do not starve a writer.
 * A holder may lock again, except that a reader that asks to write gets FAILURE. Only the host
 * implements this.
 */
public interface SharedLock extends Variable {
  /** Describes a wait for shared access. */
  Awaitable<Guard> read();

  /** Describes a wait for sole access. */
  Awaitable<Guard> write();
}
