package dev.mortise.api;

/**
 * One step of a background task that is written as a chain of callbacks, and so needs no thread.
 * See {@link Step} for an example.
 */
@FunctionalInterface
public interface SteppedKernel {
  /**
   * Does one step's work, and returns what comes next. The host calls this on a thread of the
   * scheduler, so it should not block.
   *
   * @param process the context of the plugin that made this kernel
   * @throws Exception to end the kernel with a failure
   */
  Step step(Context process) throws Exception;
}
