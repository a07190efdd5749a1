package dev.mortise.api.process;

import org.jspecify.annotations.Nullable;

/**
 * Something to wait for, such as a delay or an event. Unlike a future, it does nothing until it is
 * passed to {@code Context.await} or {@code Step.await}. It can be reused, and each use is a new
 * wait. Only the host implements this.
 *
 * @param <T> what the wait gives
 */
public interface Awaitable<T extends @Nullable Object> {}
