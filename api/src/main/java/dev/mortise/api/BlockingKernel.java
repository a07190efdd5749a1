package dev.mortise.api;

/** A kernel in blocking style: plain code that waits through its context. */
@FunctionalInterface
public interface BlockingKernel {
  /**
   * Runs on the kernel's own thread. What it throws ends the kernel as an interruption. Termination
   * unwinds it from a safe point with an {@link Error}, so {@code finally} blocks run.
   */
  void run(Context process) throws Exception;
}
