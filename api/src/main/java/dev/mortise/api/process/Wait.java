package dev.mortise.api.process;

/**
 * Whether a waiting process lets the other processes of its scheduler run. Most waits should be
 * SOFT.
 */
public enum Wait {
  /**
   * The process gives up its turn and becomes WAITING, even if the result is already there. It goes
   * on when its scheduler runs it again.
   */
  SOFT,
  /**
   * The process stays RUNNING and keeps its turn. A scheduler's own clock stands still during a
   * turn, so under such a scheduler a hard wait for a timeout becomes soft.
   */
  HARD
}
