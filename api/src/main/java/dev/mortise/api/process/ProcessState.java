package dev.mortise.api.process;

/** Where a process stands. */
public enum ProcessState {
  /** It has its turn. */
  RUNNING,
  /** It is ready, and waits for its scheduler to run it. */
  SUSPENDED,
  /** It is in a soft wait. */
  WAITING,
  /** Another process, or the host during a reload, holds it still. */
  LOCKED,
  /** It ended normally, or was terminated. */
  ZOMBIE,
  /** It ended with an interruption that nothing handled. */
  INTERRUPTED,
  /** It ended because its sequencer or scheduler failed. */
  ERROR;

  /** Returns whether the process has ended. */
  public boolean isEnded() {
    return this == ZOMBIE || this == INTERRUPTED || this == ERROR;
  }
}
