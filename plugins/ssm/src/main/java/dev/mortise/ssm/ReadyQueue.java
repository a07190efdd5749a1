package dev.mortise.ssm;

import static java.util.Objects.requireNonNull;

import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * The ready routines, first rank first. Those that an instant begins with are sorted once, as
 * numbers; only later arrivals, and the overflow of a large instant, go through a heap.
 */
final class ReadyQueue {
  private static final int MAX_BATCH = 128;

  private final Ranks ranks;
  private final PriorityQueue<Routine<?>> later;
  private final @Nullable Routine<?>[] batch = new Routine<?>[MAX_BATCH];

  /**
   * For each of the batch, its position in the order of ranks with its index in the lowest bits.
   */
  private final long[] order = new long[MAX_BATCH];

  private int size;

  /** How many of the batch have been taken; -1 while it is still open. */
  private int taken = -1;

  ReadyQueue(Ranks ranks) {
    this.ranks = ranks;
    this.later = new PriorityQueue<>((a, b) -> ranks.precedes(a.rank(), b.rank()) ? -1 : 1);
  }

  void add(Routine<?> routine) {
    if (taken < 0 && size < MAX_BATCH) {
      batch[size++] = routine;
    } else {
      later.add(routine);
    }
  }

  @Nullable Routine<?> peek() {
    if (size == 0) {
      return later.peek();
    }
    if (taken < 0) {
      sort();
    }
    Routine<?> first = sorted(taken);
    Routine<?> rival = later.peek();
    return rival != null && ranks.precedes(rival.rank(), first.rank()) ? rival : first;
  }

  /** Removes what {@link #peek} has just returned. */
  void remove(Routine<?> first) {
    if (size == 0 || first != sorted(taken)) {
      later.remove();
      return;
    }
    batch[(int) order[taken] & (MAX_BATCH - 1)] = null;
    if (++taken == size) {
      size = 0;
      taken = -1;
    }
  }

  private Routine<?> sorted(int place) {
    return requireNonNull(batch[(int) order[place] & (MAX_BATCH - 1)]);
  }

  private void sort() {
    taken = 0;
    // Apart from the sorting, so that the processor can fetch many ranks at once.
    for (int i = 0; i < size; i++) {
      order[i] = size == 1 ? 0 : (ranks.position(requireNonNull(batch[i]).rank()) & -MAX_BATCH) | i;
    }
    for (int i = 1; i < size; i++) {
      long key = order[i];
      int place = i;
      for (; place > 0 && comesBefore(key, order[place - 1]); place--) {
        order[place] = order[place - 1];
      }
      order[place] = key;
    }
  }

  /**
   * The index has displaced the lowest bits of the position, so near neighbours are asked again.
   */
  private boolean comesBefore(long a, long b) {
    return (a ^ b) >= MAX_BATCH
        ? a < b
        : ranks.precedes(
            requireNonNull(batch[(int) a & (MAX_BATCH - 1)]).rank(),
            requireNonNull(batch[(int) b & (MAX_BATCH - 1)]).rank());
  }
}
