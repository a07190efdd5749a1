package dev.mortise.host.call;

/**
 * Decides how long a waiting thread spins before it sleeps. Where answers come quickly, spinning is
 * several times cheaper than being woken. Each spin that is in vain doubles the number of waits
 * that sleep at once, so slow answers and busy cores pay next to nothing.
 *
 * <p>It has no lock. One thread uses it at a time, and a race would only misjudge a spin.
 */
public final class Spin {
  /**
   * This must exceed the time that a sleeping thread takes to wake and answer. Otherwise, once two
   * threads that answer each other both sleep, every later spin fails. On a virtual machine, waking
   * a thread on an idle core can take 30 microseconds.
   */
  private static final long LIMIT_NANOS = 60_000;

  private static final int FIRST_PAUSE = 8;
  private static final int MAX_PAUSE = 1024;

  private static final boolean HAS_SPARE_CORE = Runtime.getRuntime().availableProcessors() > 1;

  private long start;

  /** How many waits skip the spin after a failed one, and how many of those are left. */
  private int pause = FIRST_PAUSE;

  private int pauseLeft = FIRST_PAUSE;

  /** Begins a wait, and returns whether it should spin. */
  public boolean begin() {
    if (!HAS_SPARE_CORE || --pauseLeft >= 0) {
      return false;
    }
    start = System.nanoTime();
    return true;
  }

  /** Hears that there is no answer yet, and returns whether to look again. */
  public boolean again() {
    if (System.nanoTime() - start > LIMIT_NANOS) {
      pause = Math.min(MAX_PAUSE, 2 * pause + 1);
      pauseLeft = pause;
      return false;
    }
    Thread.onSpinWait();
    return true;
  }

  /** Hears that the answer has come during the spin. */
  public void succeeded() {
    pause /= 2;
    pauseLeft = 0;
  }
}
