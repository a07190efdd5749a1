package dev.mortise.api;

/**
 * The code of a background task, written as ordinary blocking Java. Pass it to {@link
 * Context#spawn}.
 */
@FunctionalInterface
public interface BlockingKernel {
  /**
   * Runs the task. The host calls this on a thread that belongs to the task. If the task is
   * terminated, its next wait throws an {@link Error} so that {@code finally} blocks run; do not
   * catch that.
   *
   * @param process the context of the plugin that made this kernel
   * @throws Exception to end the kernel with a failure
   */
  void run(Context process) throws Exception;
}
