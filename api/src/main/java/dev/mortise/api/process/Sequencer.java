package dev.mortise.api.process;

import dev.mortise.api.value.Parameter;
import java.util.List;
import java.util.Optional;

/**
 * Decides which of one process's kernels runs. The calls come from that process or its owner, and
 * never overlap. If {@link #current} throws, the process ends in ERROR; if {@link #attach} throws,
 * that is reported and counts as a refusal.
 */
public interface Sequencer {
  /** Takes a kernel, or refuses it by returning false. */
  boolean attach(Kernel kernel, List<Parameter> parameters);

  /** Gives up a kernel. One that has ended comes with no parameters, and cannot be kept. */
  boolean detach(Kernel kernel, List<Parameter> parameters);

  /**
   * Chooses the kernel to run: at the start, and when a kernel ends or suspends itself. None ends
   * the process.
   */
  Optional<Kernel> current();

  /** Describes the sequencer's state. */
  default String print() {
    return "";
  }

  /** Called last, after the process has left its scheduler. */
  default void close() {}
}
