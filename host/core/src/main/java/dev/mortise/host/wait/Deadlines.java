package dev.mortise.host.wait;

import dev.mortise.api.process.SchedulerControl;
import java.util.ArrayList;
import java.util.List;

/**
 * A scheduler's timeouts, earliest first and then in order of arrival. Most are cancelled, so this
 * is a heap whose entries know their place. Not thread-safe.
 */
public final class Deadlines {
  private final List<Blocker<?>> heap = new ArrayList<>();
  private long arrivals;

  public long earliest() {
    return heap.isEmpty() ? SchedulerControl.NEVER : heap.get(0).deadline();
  }

  public void add(Blocker<?> blocker) {
    blocker.arrival = arrivals++;
    heap.add(blocker);
    settle(blocker, heap.size() - 1);
  }

  public boolean remove(Blocker<?> blocker) {
    int index = blocker.heapIndex;
    if (index < 0) {
      return false;
    }
    blocker.heapIndex = -1;
    Blocker<?> last = heap.remove(heap.size() - 1);
    if (last != blocker) {
      settle(last, index);
    }
    return true;
  }

  public void wakeDue(long now) {
    while (!heap.isEmpty() && earliest() <= now) {
      Blocker<?> due = heap.get(0);
      remove(due);
      due.signal();
    }
  }

  private void settle(Blocker<?> blocker, int hole) {
    int index = hole;
    while (index > 0 && precedes(blocker, heap.get((index - 1) / 2))) {
      put(heap.get((index - 1) / 2), index);
      index = (index - 1) / 2;
    }
    for (int child = 2 * index + 1; child < heap.size(); child = 2 * index + 1) {
      if (child + 1 < heap.size() && precedes(heap.get(child + 1), heap.get(child))) {
        child++;
      }
      if (!precedes(heap.get(child), blocker)) {
        break;
      }
      put(heap.get(child), index);
      index = child;
    }
    put(blocker, index);
  }

  private void put(Blocker<?> blocker, int index) {
    heap.set(index, blocker);
    blocker.heapIndex = index;
  }

  private static boolean precedes(Blocker<?> a, Blocker<?> b) {
    return a.deadline() < b.deadline() || (a.deadline() == b.deadline() && a.arrival < b.arrival);
  }
}
