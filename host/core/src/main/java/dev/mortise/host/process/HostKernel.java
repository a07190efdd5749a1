package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.ProcessWork;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.UpgradeSignal;
import dev.mortise.host.wait.Waitable;
import org.jspecify.annotations.Nullable;

/** What the two styles of kernel have in common. */
abstract sealed class HostKernel implements Kernel, ThreadState.Running
    permits ThreadKernel, StepKernel {
  private final PluginScope scope;
  private volatile boolean transmits = true;

  /** Whether its code has begun. Written by whoever gives it the turn. */
  private boolean begun;

  /** Written under this object's monitor, before the kernel runs. */
  private @Nullable HostProcess process;

  HostKernel(PluginScope scope) {
    this.scope = scope;
  }

  @Override
  public final Kernel transmitsInterruptions(boolean transmits) {
    this.transmits = transmits;
    return this;
  }

  final boolean transmits() {
    return transmits;
  }

  @Override
  public final PluginScope scope() {
    return scope;
  }

  @Override
  public final HostProcess process() {
    return requireNonNull(process);
  }

  @Override
  public final ProcessWork work() {
    return process().work();
  }

  final synchronized void joinProcess(HostProcess joined) {
    if (process != null) {
      throw new PluginException("a kernel runs in one process, once; this one is of " + process);
    }
    process = joined;
  }

  final synchronized void leaveProcess() {
    process = null;
  }

  final boolean hasBegun() {
    return begun;
  }

  /** Makes the kernel go on with the process's turn. Does not run it on the spot. */
  final void resume(ThreadState caller) {
    begun = true;
    goOn(caller);
  }

  abstract void goOn(ThreadState caller);

  /** Returns whether a thread is parked in the kernel's code, or running it, between turns. */
  abstract boolean hasOwnThread();

  /** Returns the thread that is in the kernel's code. Other threads get a best effort. */
  abstract @Nullable ThreadState thread();

  /** Gives up the turn for a wait that has been enlisted, and parks the thread until the next. */
  abstract void block(Blocker<?> blocker, ThreadState thread);

  /** Raises FAILURE if the kernel's own code may not ask to give up its turn. */
  abstract void checkCanBlock(String operation);

  final <T extends @Nullable Object> T await(
      Awaitable<T> awaitable, Wait wait, ThreadState thread) {
    boolean isSoft = requireNonNull(wait, "wait") == Wait.SOFT;
    if (isSoft) {
      checkCanBlock("wait softly");
    }
    HostProcess waiter = process();
    Blocker<T> blocker = waiter.enlist(awaitable, isSoft, null, thread);
    if (isSoft || !waitHard(blocker, thread)) {
      block(blocker, thread);
    }
    return waiter.finish(blocker, thread);
  }

  /** Returns false if the wait must turn soft. */
  private boolean waitHard(Blocker<?> blocker, ThreadState thread) {
    SchedulingState scheduling = process().scheduling();
    if (!blocker.isOver() && blocker.timeout() > 0 && scheduling.runtime().hasOwnClock()) {
      // That clock stands still during a turn.
      try {
        checkCanBlock("wait for a timeout in model time");
      } catch (PluginException e) {
        process().withdraw();
        throw e;
      }
      return false;
    }
    if (scheduling.isStray()) {
      return false;
    }
    return blocker.timeout() == 0
        || (blocker.isOver() && scheduling.hold() == null)
        || scheduling.waitHard(blocker, thread);
  }

  /** Waits for an upgrade without the turn. Returns false, having done nothing, if it cannot. */
  final boolean awaitUpgrade(UpgradeSignal signal, ThreadState thread) {
    if (!canWaitUnasked(thread)) {
      return false;
    }
    HostProcess waiter = process();
    block(waiter.begin(signal.waitOf(waiter)), thread);
    waiter.withdraw();
    waiter.raiseTermination();
    return true;
  }

  /**
   * Waits without the turn for work that runs on another thread. This is no safe point, because the
   * kernel's code is running in another JVM: nothing is raised, and no upgrade stops the process.
   * Returns false, having done nothing, if it cannot, or if the order of turns must not depend on
   * time.
   */
  final boolean awaitAside(Waitable<?> offloaded, ThreadState thread) {
    HostProcess waiter = process();
    if (!canWaitUnasked(thread) || !waiter.scheduling().runtime().followsWallClock()) {
      return false;
    }
    waiter.work().addGuards(1);
    thread.setAside(true);
    try {
      block(waiter.begin(offloaded.begin(waiter)), thread);
      waiter.withdraw();
    } finally {
      thread.setAside(false);
      waiter.work().addGuards(-1);
    }
    return true;
  }

  private boolean canWaitUnasked(ThreadState thread) {
    HostProcess waiter = process();
    return !waiter.scheduling().isEnding()
        && waiter.scheduling().runtime().hasPolicy()
        && waiter.currentWait() == null
        && !(thread.pool() instanceof Workers workers && !workers.canReplaceMore());
  }

  /** Waits for the turn after it was given up, or lost, in the middle of the kernel's code. */
  final void regainTurn(ThreadState thread) {
    thread.enterKernel(this);
    UpgradeSignal over = new UpgradeSignal();
    over.give();
    awaitUpgrade(over, thread);
  }

  @Override
  public final String toString() {
    return "kernel of plugin " + scope.name();
  }
}
