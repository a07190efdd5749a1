package dev.mortise.host.status;

import java.util.List;

/** How a run ended. Only the host implements this. */
public interface RunResult {
  /** Why a run ends. */
  enum Ending {
    /** Every process that keeps a run alive has ended. */
    FINISHED,
    /** The clocks have reached the run's time limit. */
    TIME_LIMIT,
    /** Every process waits in model time, and nothing is pending. */
    STALLED,
    /** The host was closed. */
    CLOSED
  }

  /** Returns why it ended. */
  Ending ending();

  /** Returns how many processes have ended as INTERRUPTED or ERROR since the host started. */
  int failedProcesses();

  /** Returns the processes that were left, oldest first. */
  List<ProcessStatus> remaining();
}
