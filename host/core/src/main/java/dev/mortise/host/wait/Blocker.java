package dev.mortise.host.wait;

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
 * <p>These methods may be called under a scheduler's lock. They may take a lock of their own, but
 * must let go of it before they signal.
 */
public abstract class Blocker<T extends @Nullable Object> {
  public static final long NO_TIMEOUT = -1;

  private static final VarHandle OVER;

  static {
    try {
      OVER = MethodHandles.lookup().findVarHandle(Blocker.class, "over", boolean.class);
    } catch (ReflectiveOperationException e) {
      throw new ExceptionInInitializerError(e);
    }
  }

  /** What a wait is for. */
  public enum Kind {
    SLEEP,
    EVENT,
    NOTIFICATION,
    /** A lock, room for an event, or the end of a process. */
    OTHER_PROCESS,
    /** Something that only the scheduler's policy knows. */
    POLICY,
    OFFLOAD,
    UPGRADE;

    /** Returns whether a process that waits for this outside any call has finished its work. */
    public boolean isRest() {
      return this == SLEEP || this == EVENT || this == NOTIFICATION;
    }
  }

  private final Waiter waiter;
  private final Kind kind;
  private final long timeout;
  private volatile boolean over;
  private volatile @Nullable PluginException failure;
  private boolean hasParked;
  private long deadline;

  /** The place in {@link Deadlines}, which alone uses these two. */
  long arrival;

  int heapIndex = -1;

  /** The place in a {@link WaitLine}, which alone uses these three. */
  @Nullable Blocker<?> ahead;

  @Nullable Blocker<?> behind;
  boolean inLine;

  protected Blocker(Waiter waiter, Kind kind, long timeout) {
    this.kind = kind;
    this.waiter = waiter;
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

  public final Kind kind() {
    return kind;
  }

  /** Returns true if the wait need not block. Otherwise arranges for {@link #signal}. */
  public abstract boolean enlist();

  /** Called once, under the scheduler's lock, when the process has begun to wait. */
  protected void parked() {}

  /** Takes the result, which may be that of a timeout. */
  public abstract T finish();

  /** Undoes the wait, and passes on whatever it was given. */
  public void withdraw() {}

  public boolean endsOnNotification() {
    return false;
  }

  /** Completes the words "waits for". */
  public abstract String describe();

  /** Returns the mailbox from which this wait takes an event, if it does. */
  public @Nullable Object source() {
    return null;
  }

  /**
   * Returns whether another process must go on before this wait can end.
   *
   * @param source the mailbox at which the other process waits, if it does
   */
  public boolean needs(Waiter other, @Nullable Object source) {
    return false;
  }

  public final Waiter waiter() {
    return waiter;
  }

  /** Returns the timeout in nanoseconds, or {@link #NO_TIMEOUT}. */
  public final long timeout() {
    return timeout;
  }

  /** Returns when a positive timeout ends, on the scheduler's clock. */
  public final long deadline() {
    return deadline;
  }

  /** Call this only while the wait is in no {@link Deadlines}. */
  public final void setDeadline(long time) {
    deadline = time;
  }

  public final boolean isOver() {
    return over;
  }

  /** Whoever waits for this is woken afterwards, so the write needs no fence of its own. */
  public final void markOver() {
    OVER.setRelease(this, true);
  }

  /**
   * Makes a finished wait new again, and returns whether it could. No signal for it may be still to
   * come. The lock under which it is next enlisted or parked publishes this.
   */
  protected final boolean renew() {
    if (failure != null) {
      return false;
    }
    OVER.set(this, false);
    hasParked = false;
    return true;
  }

  /** Called under the scheduler's lock. A hard wait that turns soft comes here twice. */
  public final void park() {
    if (!hasParked) {
      hasParked = true;
      parked();
    }
  }

  /** Ends the wait, so that it takes nothing and raises a failure. Safe from any thread. */
  public final void fail(PluginException raised) {
    failure = raised;
    signal();
  }

  /** Raises what was given to {@link #fail}. */
  public final void raiseFailure() {
    PluginException raised = failure;
    if (raised != null) {
      throw raised;
    }
  }

  /** Ends the wait. Safe from any thread. */
  public final void signal() {
    waiter.signal(this);
  }
}
