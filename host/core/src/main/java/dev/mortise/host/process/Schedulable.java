package dev.mortise.host.process;

import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.host.call.ProcessWork;
import dev.mortise.host.wait.Blocker;
import dev.mortise.host.wait.Signals;
import org.jspecify.annotations.Nullable;

/**
 * A process, as its scheduler sees it. The methods below are called under the scheduler's lock, and
 * run none of the process's own code on the spot.
 *
 * <p>This is a class because the JVM remembers one interface test for each class. Casting a process
 * to two interfaces in turn would make every cast slow.
 */
abstract class Schedulable implements PluginProcess {
  /** An upgrade's request that some processes stand still. */
  interface Hold {
    /**
     * Hears where one of them stands. Called under its scheduler's lock.
     *
     * @param isActive whether it is neither held nor ended
     * @param isReady whether it is held, and would otherwise run
     */
    void update(Schedulable process, boolean isActive, boolean isReady);

    /** Returns whether the upgrade has stopped waiting, so that no held process goes on. */
    boolean isSealed();

    /** Returns whether the upgrade is over. */
    boolean isReleased();
  }

  abstract SchedulingState scheduling();

  public abstract ProcessWork work();

  public abstract Signals signals();

  /** Returns the wait that has been enlisted and not finished. */
  public abstract @Nullable Blocker<?> currentWait();

  /** Returns whether any of its kernels is inside a call. */
  abstract boolean isInCall();

  /** Goes on with the turn that it has been given. */
  abstract void resume(ThreadState caller);

  /** Returns the thread that runs its current kernel. */
  abstract @Nullable ThreadState runningThread();

  /** Returns whether a thread of it still has {@code finally} blocks to run. */
  abstract boolean hasThreadToUnwind();

  /** Returns whether its termination has been raised in its code. */
  abstract boolean isUnwinding();

  /** Unwinds its next thread, or with none left ends it. Called without the lock. */
  abstract void windUp();

  abstract boolean isClaimed();

  /** Lets the first process that wants to lock it have it. */
  abstract void grantClaim();

  /** Gives up all that it holds. Its final state has not been announced yet. */
  abstract void beforeEnd();

  /** Tells those who wait for its end. */
  abstract void afterEnd(ThreadState caller);

  /** Tells the application's observer of a new state. */
  abstract void observe(ProcessState state);
}
