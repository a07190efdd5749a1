package dev.mortise.ssm;

/** A routine in blocking style, with no result. */
@FunctionalInterface
public interface BlockingRoutine {
  /**
   * Runs on a thread of its own, never at the same time as another routine. What it throws ends its
   * siblings and is raised in its parent. If it is ended from outside, an {@link Error} unwinds it
   * from where it waits.
   */
  void run(Ssm ssm) throws Exception;
}
