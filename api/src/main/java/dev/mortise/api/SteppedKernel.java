package dev.mortise.api;

/** A kernel in stepped style, or its next step. */
@FunctionalInterface
public interface SteppedKernel {
  /**
   * Does one step's work on a thread of the scheduler, and says what comes next. What it throws
   * ends the kernel as an interruption.
   */
  Step step(Context process) throws Exception;
}
