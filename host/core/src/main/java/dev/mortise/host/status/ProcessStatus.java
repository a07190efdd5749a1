package dev.mortise.host.status;

import dev.mortise.api.process.ProcessState;
import java.util.Optional;

/**
 * A snapshot of a process, which is a background task inside the host. Only the host implements
 * this.
 */
public interface ProcessStatus {
  /** Returns the name that it was given. */
  String name();

  /** Returns the plugin that it belongs to; empty for the application's. */
  Optional<String> plugin();

  /** Returns the name of its scheduler. */
  Optional<String> scheduler();

  /** Returns its state. */
  ProcessState state();

  /** Says what it waits for, in words. */
  Optional<String> waitingFor();
}
