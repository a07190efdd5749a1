package dev.mortise.host.scenario.shared;

/** How a plugin's process takes events from its named address. */
public enum Worker {
  SOFT,
  TIMED,
  /** Waits hard where that starves nobody; else follows each soft wait with a few hard checks. */
  HARD,
  STEPPED
}
