package dev.mortise.ssm;

/**
 * A routine that is written as ordinary blocking code, and has no result. Pass it to {@link
 * Ssm#par(BlockingRoutine...)}.
 */
@FunctionalInterface
public interface BlockingRoutine {
  /**
   * Runs the routine on a thread of its own, never at the same time as another routine. If the
   * routine is cancelled, its wait throws an {@link Error} so that {@code finally} blocks run; do
   * not catch that.
   *
   * @throws Exception to cancel its siblings and fail its parent's wait
   */
  void run(Ssm ssm) throws Exception;
}
