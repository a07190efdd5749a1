package dev.mortise.host.process;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * One wait of one process. It is enlisted, at some time becomes over, and when the process goes on
 * it is either finished or withdrawn. A result is taken only then, so a process that is terminated
 * while it waits takes nothing with it.
 *
 * <p>These methods may be called under a lane's lock. They may take a lock of their own, but must
 * let go of it before they signal.
 */
public abstract class Blocker<T extends @Nullable Object> {
  public static final long NO_TIMEOUT = -1;

  private static final VarHandle OVER =
      Fields.handle(MethodHandles.lookup(), "over", boolean.class);

  protected final HostProcess process;
  final long timeout;

  volatile boolean over;

  /** The place in {@link Deadlines}. */
  long deadline;

  long arrival;
  int heapIndex = -1;

  /** The place in a {@link WaitLine}. */
  @Nullable Blocker<?> ahead;

  @Nullable Blocker<?> behind;
  boolean inLine;

  protected Blocker(HostProcess process, long timeout) {
    this.process = process;
    this.timeout = timeout;
  }

  /**
   * Returns a timeout in nanoseconds; raises FAILURE if it is negative and INVALID_TIME on
   * overflow.
   */
  public static long nanos(Duration timeout) {
    if (timeout.isNegative()) {
      throw new PluginException("a time to wait cannot be negative: " + timeout);
    }
    try {
      return timeout.toNanos();
    } catch (ArithmeticException e) {
      throw new PluginException(Interruption.INVALID_TIME, timeout + " is past the end of time", e);
    }
  }

  /** Returns true if the wait need not block. Otherwise arranges for {@link #signal}. */
  protected abstract boolean enlist();

  /** Called under the lane's lock, once the process has begun to wait. */
  protected void parked() {}

  /** Takes the result, which may be that of a timeout. */
  protected abstract T finish();

  /** Undoes the wait, and passes on whatever it was given. */
  protected void withdraw() {}

  protected boolean endsOnNotification() {
    return false;
  }

  /** Completes the words "waits for". */
  protected abstract String describe();

  /** Whoever waits for this is woken afterwards, so the write needs no fence of its own. */
  final void markOver() {
    OVER.setRelease(this, true);
  }

  /** Ends the wait. For any thread. */
  public final void signal() {
    process.turn.signal(this);
  }
}
