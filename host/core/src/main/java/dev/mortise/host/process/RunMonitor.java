package dev.mortise.host.process;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.host.status.ProcessStatus;
import dev.mortise.host.status.RunResult;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Knows when a run is over: its processes have ended, or every clock has come to rest. */
public final class RunMonitor {
  /** A scheduler, as a run sees it. */
  interface Clock {
    long ACTIVE = -1;

    boolean hasOwnClock();

    boolean hasMembers();

    boolean isIdle();

    boolean isJumpPending();

    /** Returns what its policy last gave to {@link SchedulerControl#rest}, or {@link #ACTIVE}. */
    long restingUntil();

    void requestDispatch();
  }

  /** A host's processes, as a run sees them. */
  interface Subject {
    /** Returns the nanoseconds since the host started. */
    long wallTime();

    /** Returns whether the processes that have no scheduler are at rest. */
    boolean areUnattachedIdle();

    List<ProcessStatus> statuses();

    void runAside(Runnable action);
  }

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

  private final Subject host;
  private final List<? extends Clock> clocks;

  /** During an upgrade, says whose clocks may move. */
  private volatile @Nullable Predicate<Scheduler> clockGate;

  private final AtomicBoolean isNudging = new AtomicBoolean();

  /**
   * Processes that keep a run alive. The second count falls later, when the end has been reported.
   */
  private final AtomicInteger alive = new AtomicInteger();

  private final AtomicInteger unreported = new AtomicInteger();
  private final AtomicInteger failed = new AtomicInteger();

  /** Changes under way, during which processes may look stalled and not be. */
  private final AtomicInteger changes = new AtomicInteger();

  private final AtomicLong activity = new AtomicLong();
  private volatile long horizon = SchedulerControl.NEVER;
  private volatile int watchers;
  private volatile boolean woken;

  @GuardedBy("this")
  private boolean closed;

  RunMonitor(Subject host, List<? extends Clock> clocks) {
    this.host = host;
    this.clocks = clocks;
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

  public boolean isAlive() {
    return alive.get() > 0;
  }

  /** Returns whether a clock that jumps may do so now. */
  boolean mayAdvance(Scheduler scheduler) {
    Predicate<Scheduler> gate = clockGate;
    return gate == null ? isAlive() : gate.test(scheduler);
  }

  /** Lets an upgrade say whose clocks may jump, until {@link #releaseClocks}. */
  public void setClockGate(Predicate<Scheduler> gate) {
    clockGate = gate;
  }

  /** Returns whether a clock has been allowed to jump, and may still do so. */
  public boolean isJumpPending() {
    for (Clock clock : clocks) {
      if (clock.isJumpPending()) {
        return true;
      }
    }
    return false;
  }

  public void releaseClocks() {
    if (clockGate != null) {
      clockGate = null;
      nudgeClocks();
    }
  }

  /** Has the clocks ask again whether they may move, without waiting for a busy scheduler. */
  public void nudgeClocks() {
    if (hasOwnClocks() && !isNudging.getAndSet(true)) {
      host.runAside(
          () -> {
            isNudging.set(false);
            dispatchAll();
          });
    }
  }

  void starting(boolean keepsRunAlive) {
    if (keepsRunAlive) {
      unreported.incrementAndGet();
      if (alive.getAndIncrement() == 0) {
        woken = true;
      }
    }
  }

  /**
   * Until its end is reported, a process may still wake others although it has left its scheduler.
   */
  void ending(boolean keptRunAlive) {
    beginChange();
    if (keptRunAlive) {
      alive.decrementAndGet();
    }
  }

  void reported(boolean keptRunAlive, boolean withFailure) {
    if (withFailure) {
      failed.incrementAndGet();
    }
    if (keptRunAlive) {
      unreported.decrementAndGet();
    }
    changes.decrementAndGet();
    changed();
  }

  /** Keeps a run from ending or stalling until the returned action has run. */
  public Runnable keepGoing() {
    beginChange();
    unreported.incrementAndGet();
    return () -> {
      unreported.decrementAndGet();
      endChange();
    };
  }

  public void beginChange() {
    changes.incrementAndGet();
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
    changes.decrementAndGet();
    changed();
  }

  private void dispatchAll() {
    for (Clock clock : clocks) {
      if (clock.hasOwnClock()) {
        clock.requestDispatch();
      }
    }
  }

  void noteActivity() {
    activity.incrementAndGet();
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
  public RunResult awaitEnd(Runnable terminateTheRest) throws InterruptedException {
    RunResult result = await(() -> unreported.get() == 0, true);
    if (result.ending() != RunResult.Ending.FINISHED) {
      return result;
    }
    terminateTheRest.run();
    return new Result(result.ending(), failed.get(), host.statuses());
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
        for (long toHorizon = horizon - host.wallTime();
            (ending = ending(done, limitsWallTime)) == null;
            toHorizon = horizon - host.wallTime()) {
          TimeUnit.NANOSECONDS.timedWait(this, toHorizon > 0 ? toHorizon : Long.MAX_VALUE);
        }
      } finally {
        watchers = watchers - 1;
      }
    }
    return new Result(ending, failed.get(), host.statuses());
  }

  @GuardedBy("this")
  private RunResult.@Nullable Ending ending(BooleanSupplier done, boolean limitsWallTime) {
    if (closed) {
      return RunResult.Ending.CLOSED;
    }
    long activityBefore = activity.get();
    RunResult.Ending rest = rest(limitsWallTime);
    boolean quiet = changes.get() == 0 && activity.get() == activityBefore;
    if (done.getAsBoolean()) {
      return RunResult.Ending.FINISHED;
    }
    return quiet || (rest == RunResult.Ending.TIME_LIMIT && !hasOwnClocks()) ? rest : null;
  }

  private boolean hasOwnClocks() {
    return clocks.stream().anyMatch(clock -> clock.hasOwnClock() && clock.hasMembers());
  }

  private RunResult.@Nullable Ending rest(boolean limitsWallTime) {
    RunResult.Ending ending = RunResult.Ending.STALLED;
    for (Clock clock : clocks) {
      long resting = clock.restingUntil();
      if (!clock.hasMembers()) {
        continue;
      }
      if (clock.hasOwnClock()
          ? resting <= horizon && resting != SchedulerControl.NEVER
          : !limitsWallTime || host.wallTime() < horizon) {
        return null;
      }
      if (resting != SchedulerControl.NEVER) {
        ending = RunResult.Ending.TIME_LIMIT;
      }
    }
    return host.areUnattachedIdle() ? ending : null;
  }
}
