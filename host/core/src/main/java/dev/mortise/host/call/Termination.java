package dev.mortise.host.call;

/** Unwinds a blocking kernel whose process is ending. It passes through calls unchanged. */
public final class Termination extends Error {
  public Termination() {
    super("the process is terminated", null, false, false);
  }
}
