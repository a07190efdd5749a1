package dev.mortise.ssm;

/** What the code of a blocking routine runs on: a thread by itself, or a process of the host. */
interface Carrier {
  /**
   * Lets the code go on. Returns true if it has stopped again by then, and false if that is still
   * to come.
   */
  boolean resume();

  /** Called by the code: stops it until the next {@link #resume}. */
  void suspend();

  /** Unwinds the code. */
  void cancel();
}
