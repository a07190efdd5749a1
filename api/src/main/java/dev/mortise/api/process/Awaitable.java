package dev.mortise.api.process;

import org.jspecify.annotations.Nullable;

/**
 * A description of a wait. Nothing happens until a kernel waits for it, with {@code context.await}
 * or {@code Step.await}; each time is a new wait. Only the host implements this.
 *
 * @param <T> what the wait gives
 */
public interface Awaitable<T extends @Nullable Object> {}
