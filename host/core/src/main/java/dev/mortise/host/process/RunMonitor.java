package dev.mortise.host.process;

import dev.mortise.api.process.SchedulerControl;
import dev.mortise.host.status.ProcessStatus;
import dev.mortise.host.status.RunResult;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Knows when a run is over: its processes have ended, or every clock has come to rest. */
public final class RunMonitor {
  private record Result(RunResult.Ending ending, int failedProcesses, List<ProcessStatus> remaining)
      implements RunResult {
    private static final int SHOWN = 20;

    @Override
    public String toString() {
      StringBuilder text =
          new StringBuilder(
              switch (ending) {
                case FINISHED -> "the run finished";
                case TIME_LIMIT -> "the run reached its time limit";
                case STALLED -> "the run stalled: every process waits, and nothing is pending";
                case CLOSED -> "the host was closed";
              });
      remaining.stream().limit(SHOWN).forEach(process -> text.append("\n  ").append(process));
      return remaining.size() > SHOWN
          ? text + "\n  and " + (remaining.size() - SHOWN) + " more"
          : text.toString();
    }
  }

  private final Processes processes;

  /**
   * Processes that keep a run alive. The second count falls later, when the end has been reported.
   */
  private final AtomicInteger alive = new AtomicInteger();

  private final AtomicInteger unreported = new AtomicInteger();
  private final AtomicInteger failed = new AtomicInteger();

  /** Changes under way, during which processes may look stalled and not be. */
  private final AtomicInteger unsettled = new AtomicInteger();

  private final AtomicLong stirs = new AtomicLong();
  private volatile long horizon = SchedulerControl.NEVER;
  private volatile int watchers;
  private volatile boolean woken;
  private boolean closed;

  RunMonitor(Processes processes) {
    this.processes = processes;
  }

  long horizon() {
    return horizon;
  }

  public void setHorizon(long time) {
    beginChange();
    horizon = time;
    woken = true;
    endChange();
  }

  boolean isAlive() {
    return alive.get() > 0;
  }

  void starting(HostProcess process) {
    if (process.keepsRunAlive) {
      unreported.incrementAndGet();
      if (alive.getAndIncrement() == 0) {
        woken = true;
      }
    }
  }

  /** Until its end is reported, a process may still wake others although it has left its lane. */
  void ending(HostProcess process) {
    beginChange();
    if (process.keepsRunAlive) {
      alive.decrementAndGet();
    }
  }

  void reported(HostProcess process, boolean withFailure) {
    if (withFailure) {
      failed.incrementAndGet();
    }
    if (process.keepsRunAlive) {
      unreported.decrementAndGet();
    }
    unsettled.decrementAndGet();
    changed();
  }

  public void beginChange() {
    unsettled.incrementAndGet();
    noteActivity();
  }

  /**
   * Ends a change. Clocks that stood still for want of a process go on only now that it is
   * attached.
   */
  public void endChange() {
    if (woken) {
      woken = false;
      dispatchAll();
    }
    unsettled.decrementAndGet();
    changed();
  }

  private void dispatchAll() {
    for (SchedulerRuntime lane : processes.lanes()) {
      if (lane.hasOwnClock()) {
        lane.post(lane::requestDispatch);
      }
    }
  }

  void noteActivity() {
    stirs.incrementAndGet();
  }

  public void changed() {
    if (watchers > 0) {
      synchronized (this) {
        notifyAll();
      }
    }
  }

  public synchronized void close() {
    closed = true;
    notifyAll();
  }

  /**
   * Waits for the end of the run, and then terminates the auto-terminated processes if it finished.
   */
  public RunResult await() throws InterruptedException {
    RunResult result = await(() -> unreported.get() == 0, true);
    if (result.ending() != RunResult.Ending.FINISHED) {
      return result;
    }
    processes.terminate(process -> !process.keepsRunAlive);
    return new Result(result.ending(), failed.get(), processes.statuses());
  }

  /**
   * Waits until something is done, or cannot be. Whatever makes it done must call {@link #changed}.
   */
  public RunResult await(BooleanSupplier done) throws InterruptedException {
    return await(done, false);
  }

  private RunResult await(BooleanSupplier done, boolean limitsWallTime)
      throws InterruptedException {
    RunResult.Ending ending;
    synchronized (this) {
      watchers = watchers + 1;
      try {
        for (long toHorizon = horizon - processes.wallTime();
            (ending = ending(done, limitsWallTime)) == null;
            toHorizon = horizon - processes.wallTime()) {
          TimeUnit.NANOSECONDS.timedWait(this, toHorizon > 0 ? toHorizon : Long.MAX_VALUE);
        }
      } finally {
        watchers = watchers - 1;
      }
    }
    return new Result(ending, failed.get(), processes.statuses());
  }

  private RunResult.@Nullable Ending ending(BooleanSupplier done, boolean limitsWallTime) {
    if (closed) {
      return RunResult.Ending.CLOSED;
    }
    long stirsBefore = stirs.get();
    RunResult.Ending rest = rest(limitsWallTime);
    boolean quiet = unsettled.get() == 0 && stirs.get() == stirsBefore;
    if (done.getAsBoolean()) {
      return RunResult.Ending.FINISHED;
    }
    return quiet || (rest == RunResult.Ending.TIME_LIMIT && !hasOwnClocks()) ? rest : null;
  }

  private boolean hasOwnClocks() {
    return processes.lanes().stream()
        .anyMatch(lane -> lane.hasOwnClock() && lane.members.get() > 0);
  }

  private RunResult.@Nullable Ending rest(boolean limitsWallTime) {
    RunResult.Ending ending = RunResult.Ending.STALLED;
    for (SchedulerRuntime lane : processes.lanes()) {
      long resting = lane.restingUntil;
      if (lane.members.get() == 0) {
        continue;
      }
      if (lane.hasOwnClock()
          ? resting <= horizon && resting != SchedulerControl.NEVER
          : !limitsWallTime || processes.wallTime() < horizon) {
        return null;
      }
      if (resting != SchedulerControl.NEVER) {
        ending = RunResult.Ending.TIME_LIMIT;
      }
    }
    ReentrantLock limboLock = processes.limbo.bareLock();
    limboLock.lock();
    try {
      return processes.limbo.turns.isIdle() ? ending : null;
    } finally {
      limboLock.unlock();
    }
  }
}
