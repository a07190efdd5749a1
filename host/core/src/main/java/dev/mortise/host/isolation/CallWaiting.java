package dev.mortise.host.isolation;

import dev.mortise.host.call.PluginScope;
import dev.mortise.host.isolation.wire.Connection;
import dev.mortise.host.isolation.wire.Request;
import dev.mortise.host.isolation.wire.Waiting;
import dev.mortise.host.process.Processes;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * Waits for a piece of a plugin's code, and kills the child if that takes too long. Only time in
 * the child counts, so a caller is not killed for its provider's slowness. A process's count begins
 * again at each safe point.
 */
final class CallWaiting implements Waiting {
  /** Whether a process that waits gives up its turn. */
  enum Turn {
    KEEP(0),
    /** A quick call keeps it, which spares two changes of thread. */
    GIVE_UP(2),
    /**
     * For the plugin's own kernel, which keeps the turn as it would in the host. But a call that
     * has given its turn up may hold a lock that the kernel waits for, and need the turn to go on.
     */
    GIVE_UP_FOR_CALLS(100);

    private final long afterMillis;

    Turn(long afterMillis) {
      this.afterMillis = afterMillis;
    }
  }

  /** After this long with no answer, the child's thread may be waiting for a lock. */
  private static final long SILENCE_MILLIS = 100;

  private final ChildJvm jvm;
  private final Processes processes;
  private final PluginScope scope;
  private final Turn turn;
  private final String what;
  private final Duration limit;
  private final String limitKey;

  /** A helper thread writes this while the process waits for it. */
  private volatile long usedNanos;

  /** Since the child was last heard. Only the thread that makes the request uses this. */
  private long silentMillis;

  CallWaiting(
      ChildJvm jvm,
      Processes processes,
      PluginScope scope,
      Turn turn,
      String what,
      Duration limit,
      String limitKey) {
    this.jvm = jvm;
    this.processes = processes;
    this.scope = scope;
    this.turn = turn;
    this.what = what;
    this.limit = limit;
    this.limitKey = limitKey;
  }

  @Override
  public void await(Connection connection) throws IOException {
    long left = TimeUnit.MILLISECONDS.convert(limit) - TimeUnit.NANOSECONDS.toMillis(usedNanos);
    if (left <= 0) {
      jvm.kill(ChildJvm.pastLimit(what, limit, limitKey));
      throw new IOException("past the limit");
    }
    if (turn == Turn.KEEP || !processes.current().isInKernel()) {
      awaitHere(connection, left);
    } else if (!awaitHere(connection, Math.min(left, turn.afterMillis))
        && !Thread.currentThread().isInterrupted()
        && (turn == Turn.GIVE_UP || jvm.callsOfProcesses().get() > 0)) {
      if (processes.awaitAside(scope, () -> await(connection, left))) {
        silentMillis = 0;
      } else {
        awaitHere(connection, left);
      }
    }
  }

  /** Waits on this thread, perhaps for only a part of the time. */
  private boolean awaitHere(Connection connection, long millis) throws IOException {
    if (silentMillis < SILENCE_MILLIS) {
      long part = Math.min(millis, SILENCE_MILLIS - silentMillis);
      boolean isHeard = await(connection, part);
      silentMillis = isHeard ? 0 : silentMillis + part;
      return isHeard;
    }
    processes.setSilentJvm(scope);
    try {
      boolean isHeard = await(connection, millis);
      silentMillis = isHeard ? 0 : silentMillis;
      return isHeard;
    } finally {
      processes.setSilentJvm(null);
    }
  }

  private boolean await(Connection connection, long millis) throws IOException {
    long start = System.nanoTime();
    try {
      return connection.await(millis);
    } finally {
      usedNanos = usedNanos + System.nanoTime() - start;
    }
  }

  @Override
  public void served(Request request) {
    if ((request == Request.AWAIT || request == Request.PULL || request == Request.CHECKPOINT)
        && processes.current().isInKernel()) {
      usedNanos = 0;
    }
  }
}
