package dev.mortise.cli;

import dev.mortise.host.lifecycle.LifecycleThread;

/**
 * Stops the host when the JVM shuts down, unless a lifecycle callback called {@code System.exit}.
 * That callback never returns, so the host could not close before {@code lifecycleMillis} is over.
 */
final class ShutdownHook extends Thread {
  private final Runnable stop;
  private volatile boolean exitsFromCallback;

  ShutdownHook(Runnable stop) {
    this.stop = stop;
  }

  /** The JVM starts its hooks on the thread that asked it to exit. */
  @Override
  public synchronized void start() {
    exitsFromCallback = LifecycleThread.isCurrent();
    super.start();
  }

  @Override
  public void run() {
    if (!exitsFromCallback) {
      stop.run();
    }
  }
}
