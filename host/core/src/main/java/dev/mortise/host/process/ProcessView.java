package dev.mortise.host.process;

import dev.mortise.host.call.CallStack;
import dev.mortise.host.call.WaitForOtherJvm;
import dev.mortise.host.wait.Blocker;
import java.lang.management.ThreadInfo;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What an upgrade can learn of processes from outside. Other threads get a best effort. */
public final class ProcessView {
  private ProcessView() {}

  /** Returns the process whose kernel or offloaded work a thread runs. */
  public static @Nullable HostProcess processOf(CallStack stack) {
    ThreadState.Running kernel =
        stack.role() instanceof ThreadState thread ? thread.servedKernel() : null;
    return kernel == null ? null : HostProcess.of(kernel.process());
  }

  public static boolean isOffloading(CallStack stack) {
    return stack.role() instanceof ThreadState thread && thread.isOffloading();
  }

  /** Returns whether a thread holds a scheduler's lock, as it does in a stepped routine. */
  public static boolean isInSchedulerCallback(CallStack stack) {
    return stack.role() instanceof ThreadState thread && thread.held() != null;
  }

  /** Returns whether a process is terminated or has failed, even if it is still unwinding. */
  public static boolean isEnding(HostProcess process) {
    return process.scheduling().isEnding();
  }

  /** Returns the stack of the thread that runs a process's kernel. */
  public static @Nullable CallStack stackOf(HostProcess process) {
    ThreadState thread = process.runningThread();
    return thread == null ? null : thread.stack();
  }

  /** Returns the stack of the thread that does the offloaded work for which a process waits. */
  public static @Nullable CallStack offloadOf(HostProcess process) {
    ThreadState thread =
        process.currentWait() instanceof Offload<?> offload ? offload.thread() : null;
    return thread == null ? null : thread.stack();
  }

  /** Returns whether a thread seems to wait for another, rather than to compute or sleep. */
  public static boolean isBlocked(Thread thread) {
    return JavaLockWait.isBlocked(thread)
        || LockSupport.getBlocker(thread) instanceof WaitForOtherJvm;
  }

  /** Returns the id of the thread that holds the Java lock for which a thread waits; or -1. */
  public static long lockOwnerOf(Thread thread) {
    ThreadInfo wait = JavaLockWait.infoOf(thread);
    return wait == null ? -1 : wait.getLockOwnerId();
  }

  /** Returns whether a process's scheduler has a clock that moves only when all else is idle. */
  public static boolean isOnJumpingClock(HostProcess process) {
    return !process.scheduling().runtime().followsWallClock();
  }

  /** Returns whether a process times out once its scheduler's own clock has moved that far. */
  public static boolean isDueOnOwnClock(HostProcess process, long nanos, RunMonitor runs) {
    Blocker<?> wait = process.currentWait();
    SchedulerRuntime runtime = process.scheduling().runtime();
    return runtime.hasOwnClock()
        && wait != null
        && wait.timeout() > 0
        && wait.deadline() <= runs.horizon()
        && wait.deadline() - runtime.now() < nanos;
  }

  /** Returns whether a process's timeout is still to come, and will within some wall time. */
  public static boolean timesOutWithin(HostProcess process, long nanos, RunMonitor runs) {
    Blocker<?> wait = process.currentWait();
    SchedulerRuntime runtime = process.scheduling().runtime();
    if (wait == null || wait.timeout() == Blocker.NO_TIMEOUT) {
      return false;
    }
    // A clock of its own may jump, or may follow the wall clock. Only the first kind ever rests.
    return runtime.hasOwnClock()
        ? runs.isAlive() && wait.deadline() <= runs.horizon()
        : wait.deadline() - runtime.now() < nanos;
  }
}
