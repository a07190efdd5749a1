package dev.mortise.api;

import org.jspecify.annotations.Nullable;

/**
 * The step of a stepped kernel that follows a wait.
 *
 * @param <T> what the wait gave
 */
@FunctionalInterface
public interface Continuation<T extends @Nullable Object> {
  /** As {@link SteppedKernel#step}. */
  Step resume(Context process, T result) throws Exception;
}
