package dev.mortise.api.process;

/** Whether a waiting process gives up its turn. */
public enum Wait {
  /**
   * The process becomes WAITING, even if it need not block, and goes on when its scheduler says so.
   */
  SOFT,
  /**
   * The process stays RUNNING and keeps its turn. Under a scheduler with its own clock, a hard wait
   * that must wait for a timeout turns soft, since that clock stands still during a turn.
   */
  HARD
}
