package dev.mortise.ssm;

import java.util.concurrent.Semaphore;

/** Runs a blocking routine with no host. It and the engine's thread take strict turns. */
final class ThreadCarrier implements Carrier {
  private static final class Cancelled extends Error {
    Cancelled() {
      super("the routine is cancelled", null, false, false);
    }
  }

  private final Semaphore routineMayGo = new Semaphore(0);
  private final Semaphore engineMayGo = new Semaphore(0);
  private boolean cancelled;
  private boolean ended;

  ThreadCarrier(Blocking<?> routine) {
    Thread thread =
        new Thread(
            () -> {
              routineMayGo.acquireUninterruptibly();
              routine.runBody();
              ended = true;
              engineMayGo.release();
            },
            "ssm-routine");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public boolean resume() {
    routineMayGo.release();
    engineMayGo.acquireUninterruptibly();
    return true;
  }

  @Override
  public void suspend() {
    if (!cancelled) {
      engineMayGo.release();
      routineMayGo.acquireUninterruptibly();
    }
    if (cancelled) {
      throw new Cancelled();
    }
  }

  @Override
  public void cancel() {
    cancelled = true;
    if (!ended) {
      resume();
    }
  }

  @Override
  public String toString() {
    return "a blocking routine";
  }
}
