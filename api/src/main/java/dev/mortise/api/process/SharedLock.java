package dev.mortise.api.process;

import dev.mortise.api.value.Variable;

/**
 * A read/write lock for processes, which lets others run while one waits for it. Waiters are served
 * in order, so readers do not starve a writer. A holder may lock again, except that a reader's wait
 * to write fails with FAILURE. Only the host implements this.
 */
public interface SharedLock extends Variable {
  /** Returns a wait for shared access. Close the resulting guard to unlock. */
  Awaitable<Guard> read();

  /** Returns a wait for exclusive access. Close the resulting guard to unlock. */
  Awaitable<Guard> write();
}
