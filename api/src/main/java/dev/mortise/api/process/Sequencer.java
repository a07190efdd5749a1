package dev.mortise.api.process;

import dev.mortise.api.value.Parameter;
import java.util.List;
import java.util.Optional;

/**
 * Decides which of one process's kernels runs. Only a process with several kernels needs one.
 * Register it with {@code Definitions.sequencer}.
 *
 * <p>The calls come from that process, or from one that has locked it, and never overlap. If {@link
 * #current} throws, the process ends in ERROR. If {@link #attach} throws, that is reported and
 * counts as a refusal.
 */
public interface Sequencer {
  /** Called when a kernel is offered. Return false to refuse it. */
  boolean attach(Kernel kernel, List<Parameter> parameters);

  /**
   * Called when a kernel is to leave. Return false to keep it. A kernel that has ended comes with
   * no parameters, and cannot be kept.
   */
  boolean detach(Kernel kernel, List<Parameter> parameters);

  /**
   * Returns the kernel to run, or empty to end the process. Called at the start, and whenever a
   * kernel ends or suspends itself.
   */
  Optional<Kernel> current();

  /** Describes the sequencer's state. */
  default String print() {
    return "";
  }

  /** Called last, after the process has left its scheduler. */
  default void close() {}
}
