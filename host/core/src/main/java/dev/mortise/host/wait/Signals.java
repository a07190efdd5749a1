package dev.mortise.host.wait;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.value.PluginException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The interruptions and the notification that have been sent to one process and have not acted. */
public final class Signals {
  @GuardedBy("this")
  private @Nullable Deque<PluginException> interruptions;

  @GuardedBy("this")
  private int holds;

  @GuardedBy("this")
  private int acceptances;

  private volatile boolean accepting;

  @GuardedBy("this")
  private boolean notified;

  private volatile boolean due;

  public synchronized void add(PluginException interruption, boolean first) {
    if (interruptions == null) {
      interruptions = new ArrayDeque<>(2);
    }
    if (first) {
      interruptions.addFirst(interruption);
    } else {
      interruptions.addLast(interruption);
    }
    review();
  }

  /** Takes the oldest interruption, unless they are held. */
  public @Nullable PluginException poll() {
    if (!due) {
      return null;
    }
    synchronized (this) {
      PluginException oldest = due ? requireNonNull(interruptions).poll() : null;
      review();
      return oldest;
    }
  }

  public synchronized void hold(int change) {
    holds += change;
    review();
  }

  @GuardedBy("this")
  private void review() {
    due = holds == 0 && interruptions != null && !interruptions.isEmpty();
  }

  public synchronized void accept(int change) {
    acceptances += change;
    accepting = acceptances > 0;
  }

  public boolean isAccepting() {
    return accepting;
  }

  public synchronized void addNotification() {
    notified = true;
  }

  public synchronized boolean takeNotification() {
    boolean was = notified;
    notified = false;
    return was;
  }

  public synchronized boolean isPending() {
    return notified || due;
  }
}
