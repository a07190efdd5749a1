package dev.mortise.api.process;

import dev.mortise.api.value.Variable;

/** Code that runs in one process, in blocking or stepped style. Only the host implements this. */
public interface Kernel extends Variable {
  /**
   * Says whether an interruption that ends this kernel goes on to the process's next kernel, or
   * with none left ends the process as INTERRUPTED. That is the default; otherwise it is reported
   * and the process goes on.
   */
  Kernel transmitsInterruptions(boolean transmits);
}
