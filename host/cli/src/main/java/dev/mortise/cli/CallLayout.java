package dev.mortise.cli;

import dev.mortise.cli.TraceRecorder.Entry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Arranges the calls of one track in lanes. Within a lane calls nest and never cross, so kernels
 * whose calls overlap get different lanes.
 */
final class CallLayout {
  /**
   * A call in its lane.
   *
   * @param level how many recorded calls it is within
   */
  record Placed(Entry call, int level) {}

  private record Tree(Entry call, Deque<Tree> callees, int order) {}

  private CallLayout() {}

  /** Returns the lanes. In each, calls are in the order in which they began. */
  static List<List<Placed>> lanes(List<Entry> entries) {
    List<List<Placed>> lanes = new ArrayList<>();
    List<Long> ends = new ArrayList<>();
    for (Tree tree : trees(entries)) {
      int lane = 0;
      while (lane < lanes.size() && ends.get(lane) > tree.call().start()) {
        lane++;
      }
      if (lane == lanes.size()) {
        lanes.add(new ArrayList<>());
        ends.add(0L);
      }
      ends.set(lane, tree.call().end());
      place(tree, lanes.get(lane));
    }
    return lanes;
  }

  /** A call is recorded as it ends, so its callees are the deeper calls just before it. */
  private static List<Tree> trees(List<Entry> entries) {
    Map<Long, Deque<Tree>> byThread = new LinkedHashMap<>();
    int order = 0;
    for (Entry call : entries) {
      if (call.isCall()) {
        Deque<Tree> ended = byThread.computeIfAbsent(call.thread(), unused -> new ArrayDeque<>());
        Deque<Tree> callees = new ArrayDeque<>(0);
        while (!ended.isEmpty() && isWithin(ended.getLast().call(), call)) {
          callees.addFirst(ended.removeLast());
        }
        ended.addLast(new Tree(call, callees, order++));
      }
    }
    return byThread.values().stream()
        .flatMap(Deque::stream)
        .sorted(
            Comparator.<Tree>comparingLong(tree -> tree.call().start())
                .thenComparingInt(Tree::order))
        .toList();
  }

  private static boolean isWithin(Entry inner, Entry outer) {
    return inner.depth() > outer.depth()
        && inner.start() >= outer.start()
        && inner.end() <= outer.end();
  }

  /** Empties the tree. It does not recurse, since the calls may have filled a larger stack. */
  private static void place(Tree root, List<Placed> lane) {
    Deque<Tree> path = new ArrayDeque<>(List.of(root));
    lane.add(new Placed(root.call(), 0));
    while (!path.isEmpty()) {
      Tree callee = path.getLast().callees().pollFirst();
      if (callee == null) {
        path.removeLast();
      } else {
        lane.add(new Placed(callee.call(), path.size()));
        path.addLast(callee);
      }
    }
  }
}
