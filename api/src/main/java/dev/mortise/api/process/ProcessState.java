package dev.mortise.api.process;

/** The state of a {@link PluginProcess}. */
public enum ProcessState {
  /** Its scheduler is letting it run. */
  RUNNING,
  /** It is ready, and waits for its scheduler to run it. */
  SUSPENDED,
  /** It waits for something, such as an event, and has given up its turn. */
  WAITING,
  /** It is paused by another process, or by the host during an upgrade. */
  LOCKED,
  /** It ended normally, or was terminated. */
  ZOMBIE,
  /** It ended with an exception that nothing handled. */
  INTERRUPTED,
  /** It ended because its sequencer or scheduler failed. */
  ERROR;

  /** Returns whether the process has ended. */
  public boolean isEnded() {
    return this == ZOMBIE || this == INTERRUPTED || this == ERROR;
  }
}
