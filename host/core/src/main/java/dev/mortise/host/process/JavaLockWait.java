package dev.mortise.host.process;

import dev.mortise.host.call.CallStack;
import dev.mortise.host.call.CallStacks;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A thread's wait for a monitor or a {@code java.util.concurrent} lock that a kernel holds,
 * directly or through other threads. The JVM tells this only of platform threads.
 */
record JavaLockWait(String lockClass, ThreadState.Running owner) {
  private static final int MAX_CHAIN = 8;

  /** Returns null if the thread is in no such wait. */
  static @Nullable JavaLockWait of(CallStack blocked, CallStacks stacks) {
    ThreadInfo waiter = infoOf(blocked.thread());
    for (int i = 0; i < MAX_CHAIN && waiter != null && waiter.getLockOwnerId() > 0; i++) {
      for (CallStack stack : stacks.all()) {
        if (stack.thread().getId() == waiter.getLockOwnerId()
            && stack.role() instanceof ThreadState state) {
          ThreadState.Running kernel = state.currentKernel();
          if (kernel != null) {
            return new JavaLockWait(waiter.getLockInfo().getClassName(), kernel);
          }
        }
      }
      waiter = ManagementFactory.getThreadMXBean().getThreadInfo(waiter.getLockOwnerId());
    }
    return null;
  }

  /** Returns whether a thread waits for another. A timed wait with no blocker is likely a sleep. */
  static boolean isBlocked(Thread thread) {
    return switch (thread.getState()) {
      case BLOCKED, WAITING -> true;
      case TIMED_WAITING -> LockSupport.getBlocker(thread) != null;
      default -> false;
    };
  }

  /** Asks the JVM about a thread, but only if that waits for a lock. */
  static @Nullable ThreadInfo infoOf(Thread thread) {
    return thread.getState() == Thread.State.BLOCKED
            || LockSupport.getBlocker(thread) instanceof AbstractOwnableSynchronizer
        ? ManagementFactory.getThreadMXBean().getThreadInfo(thread.getId())
        : null;
  }
}
