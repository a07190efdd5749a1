package dev.mortise.ssm;

/**
 * The order of routines, with no bound on their number or depth: a ring of labels, after Dietz and
 * Sleator. Comparing takes constant time; inserting spreads out a logarithmic number of labels,
 * amortized, and never changes the order.
 */
final class Ranks {
  private static final long RING = 1L << 62;

  static final class Rank {
    private long label;
    private Rank previous = this;
    private Rank next = this;

    void remove() {
      previous.next = next;
      next.previous = previous;
      previous = this;
      next = this;
    }
  }

  private final Rank base = new Rank();

  boolean precedes(Rank a, Rank b) {
    return position(a) < position(b);
  }

  /** Returns a number that rises with the order, and holds until the next insertion. */
  long position(Rank rank) {
    return distance(base, rank);
  }

  Rank last() {
    return after(base.previous);
  }

  Rank after(Rank rank) {
    long count = 1;
    Rank end = rank.next;
    while (span(rank, end) <= count * count) {
      end = end.next;
      count++;
    }
    long gap = span(rank, end) / count;
    for (Rank moved = rank.next, before = rank; moved != end; before = moved, moved = moved.next) {
      moved.label = before.label + gap;
    }
    Rank added = new Rank();
    added.label = rank.label + gap / 2;
    added.previous = rank;
    added.next = rank.next;
    rank.next.previous = added;
    rank.next = added;
    return added;
  }

  private static long span(Rank from, Rank to) {
    return from == to ? RING : distance(from, to);
  }

  private static long distance(Rank from, Rank to) {
    return (to.label - from.label) & (RING - 1);
  }
}
