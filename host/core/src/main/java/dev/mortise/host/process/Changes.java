package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.ProcessState;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The changes of state that a policy is still to hear of, in order. Guarded by the lane's lock. */
@SuppressWarnings("EnumOrdinal")
final class Changes {
  private static final List<ProcessState> STATES = List.of(ProcessState.values());

  private @Nullable HostProcess[] processes = new HostProcess[8];
  private byte[] states = new byte[8];
  private int next;
  private int size;

  boolean isEmpty() {
    return next == size;
  }

  void add(HostProcess process, ProcessState state) {
    if (size == states.length) {
      processes = Arrays.copyOf(processes, 2 * size);
      states = Arrays.copyOf(states, 2 * size);
    }
    processes[size] = process;
    states[size++] = (byte) state.ordinal();
  }

  ProcessState firstState() {
    return STATES.get(states[next]);
  }

  HostProcess removeFirst() {
    HostProcess process = requireNonNull(processes[next]);
    processes[next++] = null;
    if (isEmpty()) {
      next = 0;
      size = 0;
    }
    return process;
  }
}
