package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.ProcessState;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The changes of state that a policy is still to hear of, in order. Not thread-safe. Most come in
 * runs for one process, which is then stored once: each such store costs the collector a fence.
 */
@SuppressWarnings("EnumOrdinal")
final class Changes<P> {
  private static final ProcessState[] STATES = ProcessState.values();
  private static final int STATE_BITS = 3;

  private @Nullable Object[] processes = new Object[8];
  private int processCount;

  /** For each change, the index of its process and then its state. */
  private int[] changes = new int[8];

  private int next;
  private int size;

  boolean isEmpty() {
    return next == size;
  }

  void add(P process, ProcessState state) {
    if (size == changes.length) {
      processes = Arrays.copyOf(processes, 2 * size);
      changes = Arrays.copyOf(changes, 2 * size);
    }
    if (processCount == 0 || processes[processCount - 1] != process) {
      processes[processCount++] = process;
    }
    changes[size++] = ((processCount - 1) << STATE_BITS) | state.ordinal();
  }

  ProcessState firstState() {
    return STATES[changes[next] & ((1 << STATE_BITS) - 1)];
  }

  @SuppressWarnings("unchecked") // Only add stores a process.
  P removeFirst() {
    P process = (P) requireNonNull(processes[changes[next++] >>> STATE_BITS]);
    if (isEmpty()) {
      next = 0;
      size = 0;
      while (processCount > 0) {
        processes[--processCount] = null;
      }
    }
    return process;
  }
}
