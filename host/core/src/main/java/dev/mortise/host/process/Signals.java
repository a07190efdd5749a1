package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The interruptions and the notification that have been sent to one process and have not acted. */
final class Signals {
  private @Nullable Deque<PluginException> interruptions;
  private int holds;
  private int acceptances;
  private volatile boolean accepting;
  private boolean notified;
  private volatile boolean due;

  synchronized void add(PluginException interruption, boolean first) {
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
  @Nullable PluginException poll() {
    if (!due) {
      return null;
    }
    synchronized (this) {
      PluginException oldest = due ? requireNonNull(interruptions).poll() : null;
      review();
      return oldest;
    }
  }

  synchronized void hold(int change) {
    holds += change;
    review();
  }

  private void review() {
    due = holds == 0 && interruptions != null && !interruptions.isEmpty();
  }

  synchronized void accept(int change) {
    acceptances += change;
    accepting = acceptances > 0;
  }

  boolean isAccepting() {
    return accepting;
  }

  synchronized void addNotification() {
    notified = true;
  }

  synchronized boolean takeNotification() {
    boolean was = notified;
    notified = false;
    return was;
  }

  synchronized boolean isPending() {
    return notified || due;
  }
}
