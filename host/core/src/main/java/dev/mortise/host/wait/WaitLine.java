package dev.mortise.host.wait;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Waits in order of arrival, any of which can leave in constant time. Its user guards it. */
public final class WaitLine<B extends Blocker<?>> {
  private @Nullable Blocker<?> first;
  private @Nullable Blocker<?> last;

  public void add(B blocker) {
    Blocker<?> added = blocker;
    added.ahead = last;
    added.inLine = true;
    if (last == null) {
      first = added;
    } else {
      last.behind = added;
    }
    last = added;
  }

  /** Takes a wait out, and returns whether it was in line. */
  public boolean remove(B blocker) {
    Blocker<?> removed = blocker;
    if (!removed.inLine) {
      return false;
    }
    if (removed.ahead == null) {
      first = removed.behind;
    } else {
      removed.ahead.behind = removed.behind;
    }
    if (removed.behind == null) {
      last = removed.ahead;
    } else {
      removed.behind.ahead = removed.ahead;
    }
    removed.ahead = null;
    removed.behind = null;
    removed.inLine = false;
    return true;
  }

  @SuppressWarnings("unchecked") // Only add links a wait in.
  public @Nullable B peek() {
    return (B) first;
  }

  public @Nullable B poll() {
    B head = peek();
    if (head != null) {
      remove(head);
    }
    return head;
  }

  public List<B> pollAll() {
    List<B> all = new ArrayList<>();
    for (B blocker = poll(); blocker != null; blocker = poll()) {
      all.add(blocker);
    }
    return all;
  }
}
