package dev.mortise.api;

import org.jspecify.annotations.Nullable;

/**
 * The step of a stepped kernel that follows a wait.
 *
 * @param <T> what the wait gave
 */
@FunctionalInterface
public interface Continuation<T extends @Nullable Object> {
  /**
   * Does the next step with the result of the wait. The host calls it as it does {@link
   * SteppedKernel#step}.
   *
   * @throws Exception to end the kernel with a failure
   */
  Step resume(Context process, T result) throws Exception;
}
