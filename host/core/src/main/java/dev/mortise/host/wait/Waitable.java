package dev.mortise.host.wait;

import dev.mortise.api.process.Awaitable;
import org.jspecify.annotations.Nullable;

/** The host's side of an {@link Awaitable}. */
@FunctionalInterface
public interface Waitable<T extends @Nullable Object> extends Awaitable<T> {
  /** Makes one wait, with no effect yet. */
  Blocker<T> begin(Waiter waiter);

  /**
   * As {@link #begin}, but may use again the object of the wait that the process has just ended.
   */
  default Blocker<T> beginAfter(Blocker<?> ended) {
    return begin(ended.waiter());
  }
}
