package dev.mortise.host.status;

import java.util.List;

/** The outcome of {@code Host.run}. Only the host implements this. */
public interface RunResult {
  /** Why a run ends. */
  enum Ending {
    /** Every process has ended, apart from auto-terminated ones. */
    FINISHED,
    /** The clocks have reached the run's time limit. */
    TIME_LIMIT,
    /** Every process waits in simulated time, and nothing is due that could wake one. */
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
