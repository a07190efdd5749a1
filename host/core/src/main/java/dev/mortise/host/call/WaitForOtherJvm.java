package dev.mortise.host.call;

/**
 * The {@linkplain LockSupport#getBlocker blocker} of a thread that waits for another JVM. The JVM
 * calls such a thread runnable, yet the code that it waits for may well be blocked.
 */
public enum WaitForOtherJvm {
  BLOCKER
}
