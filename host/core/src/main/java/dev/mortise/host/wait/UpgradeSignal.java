package dev.mortise.host.wait;

import com.google.common.util.concurrent.Uninterruptibles;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** Tells one caller that its wait for an upgrade is over, whether it waits as a process or not. */
public final class UpgradeSignal {
  private final CountDownLatch given = new CountDownLatch(1);
  private volatile @Nullable Blocker<?> blocker;

  /** Safe from any thread. */
  public void give() {
    given.countDown();
    Blocker<?> waiting = blocker;
    if (waiting != null) {
      waiting.signal();
    }
  }

  /** Blocks the thread. Waits through interrupts, which it leaves set. */
  public void await() {
    Uninterruptibles.awaitUninterruptibly(given);
  }

  /** Returns the wait of a process for this. */
  public Blocker<Boolean> waitOf(Waiter waiter) {
    return new Blocker<>(waiter, Blocker.Kind.UPGRADE, Blocker.NO_TIMEOUT) {

      @Override
      public boolean enlist() {
        blocker = this;
        return given.getCount() == 0;
      }

      @Override
      public Boolean finish() {
        return true;
      }

      @Override
      public String describe() {
        return "an upgrade";
      }
    };
  }
}
