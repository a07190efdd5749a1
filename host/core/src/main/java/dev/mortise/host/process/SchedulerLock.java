package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.Scheduler;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The lock of one scheduler. Before a thread lets go of it, the policy hears what has changed; and
 * afterwards the thread does what it had to defer.
 *
 * <p>Take it with {@link #lock(ThreadState)}. A thread that holds one takes no other, except {@link
 * #lockBare} on the runtime of unattached processes.
 */
final class SchedulerLock extends ReentrantLock {
  /** The runtime whose lock this is. */
  interface Owner {
    /** Called with the lock still held. */
    void beforeUnlock();
  }

  /** Both are null once the runtime has closed. */
  private @Nullable Scheduler scheduler;

  private @Nullable Owner owner;

  // The lock itself guards these.
  private @Nullable ThreadState holder;
  private int holds;
  private boolean inCallback;

  /** Also read without the lock, by the thread that has set it. */
  private boolean hasPutOff;

  /** Written with the lock held. */
  private volatile boolean isCallbackWaiting;

  SchedulerLock(@Nullable Scheduler scheduler, Owner owner) {
    this.scheduler = scheduler;
    this.owner = owner;
  }

  @Nullable Owner owner() {
    return owner;
  }

  /** Threads remember their last lock, so that of a closed runtime must lead nowhere. */
  void disown() {
    lockBare();
    scheduler = null;
    owner = null;
    unlockBare();
  }

  @Nullable Scheduler scheduler() {
    return scheduler;
  }

  @SuppressWarnings("LockNotBeforeTry") // Callers pair this with unlock.
  void lock(ThreadState thread) {
    if (thread.held() != this) {
      super.lock();
      thread.tookLock(this);
      if (holder != thread) {
        holder = thread;
      }
    }
    holds++;
  }

  @Override
  public void unlock() {
    unlock(false);
  }

  /**
   * Lets go of the lock.
   *
   * @param putsOffTelling whether the policy hears of the changes only when the lock is next let
   *     go. The thread must then call {@link #tellIfPutOff} if it does not take the lock again.
   */
  void unlock(boolean putsOffTelling) {
    ThreadState thread = holder();
    if (holds > 1) {
      holds--;
      return;
    }
    try {
      hasPutOff = putsOffTelling;
      if (owner != null && !putsOffTelling) {
        owner.beforeUnlock();
      }
    } finally {
      holds = 0;
      thread.releasedLock();
      super.unlock();
    }
    thread.runDeferred();
  }

  @SuppressWarnings("LockNotBeforeTry") // Letting go is all that it does.
  void tellIfPutOff(ThreadState thread) {
    if (hasPutOff) {
      lock(thread);
      unlock();
    }
  }

  /** Takes the lock alone: letting go of it with {@link #unlockBare} runs nothing. */
  @SuppressWarnings("LockNotBeforeTry") // Callers pair this with unlockBare.
  void lockBare() {
    super.lock();
  }

  void unlockBare() {
    super.unlock();
  }

  /**
   * The last holder is remembered, to save a store. If it is a plugin's thread, it pins the plugin.
   */
  void forgetLastHolder() {
    if (!isHeldByCurrentThread() && tryLock()) {
      holder = null;
      unlockBare();
    }
  }

  ThreadState holder() {
    return requireNonNull(holder);
  }

  void setInCallback(boolean running) {
    inCallback = running;
  }

  /** Returns whether the current thread is in a callback of this scheduler's policy. */
  boolean isInCallback() {
    return isHeldByCurrentThread() && inCallback;
  }

  /** Returns whether the holder has taken the lock again, as it does to change a process. */
  boolean isReentered() {
    return holds > 1;
  }

  /**
   * Blocks in the middle of a callback without the lock. Meanwhile others can wake and terminate
   * processes, and the policy hears of it later.
   */
  void waitUnlocked(Runnable wait) {
    ThreadState thread = holder();
    int heldBefore = holds;
    boolean wasInCallback = inCallback;
    boolean wasWaiting = isCallbackWaiting;
    holds = 0;
    inCallback = false;
    isCallbackWaiting = true;
    super.unlock();
    try {
      wait.run();
    } finally {
      lockBare();
      holder = thread;
      holds = heldBefore;
      inCallback = wasInCallback;
      isCallbackWaiting = wasWaiting;
    }
  }

  /** Returns whether a callback is in {@link #waitUnlocked}, so that no other may begin. */
  boolean isCallbackWaiting() {
    return isCallbackWaiting;
  }
}
