package dev.mortise.host.call;

/** Hears of each function call, on the caller's thread. */
public interface CallObserver {
  /** Returns the time on the caller's clock. */
  long now();

  void called(String function, int depth, long start, boolean failed);
}
