package dev.mortise.api.process;

import dev.mortise.api.value.Variable;

/**
 * Code for a process to run, from {@code Context.newKernel} or {@code Context.newSteppedKernel}.
 * Each kernel runs once. Only the host implements this.
 */
public interface Kernel extends Variable {
  /**
   * Sets what happens if this kernel ends with an exception. If true, which is the default, the
   * exception is thrown in the process's next kernel; with none left, the process ends as
   * INTERRUPTED. If false, the exception is reported and the process goes on.
   */
  Kernel transmitsInterruptions(boolean transmits);
}
