package dev.mortise.host.wait;

import dev.mortise.api.process.Guard;

/** A process, as the things that it waits for see it. */
public interface Waiter {
  String name();

  /** Ends a wait of this process. Safe from any thread that holds no lock of this package. */
  void signal(Blocker<?> blocker);

  /** Returns the time on its scheduler's clock. */
  long now();

  Signals signals();

  /** Returns a guard that runs an action once: when it is closed, or when the process ends. */
  Guard guard(Runnable release);
}
