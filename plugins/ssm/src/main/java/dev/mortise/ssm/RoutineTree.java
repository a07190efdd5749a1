package dev.mortise.ssm;

import static java.util.Objects.requireNonNullElse;

import dev.mortise.api.value.PluginException;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The tree of routines: entering, forking, leaving and cancelling. Nothing here recurses. */
final class RoutineTree {
  private static final int MAX_DESCRIBED = 8;

  private final EngineCore core;
  private final Set<Routine<?>> roots = new LinkedHashSet<>();

  RoutineTree(EngineCore core) {
    this.core = core;
  }

  /** Adds a routine with no parent, ranked after all others. */
  void enter(Routine<?> root) {
    checkNew(root);
    adopt(root, core.ranks.last());
    roots.add(root);
  }

  void fork(Routine<?> parent, Routine<?>[] children) {
    if (children.length == 0 || parent.liveChildren > 0 || parent.leaving) {
      throw new PluginException(
          parent + " can fork one or more children, once in a step, and not after leaving");
    }
    Set<Routine<?>> distinct = Collections.newSetFromMap(new IdentityHashMap<>(children.length));
    for (Routine<?> child : children) {
      checkNew(child);
      if (!distinct.add(child)) {
        throw new PluginException(child + " is forked twice");
      }
    }
    // The first child has its parent's own rank, which is idle meanwhile.
    Ranks.Rank rank = null;
    for (Routine<?> child : children) {
      rank = rank == null ? parent.rank() : core.ranks.after(rank);
      adopt(child, rank);
      child.parent = parent;
      child.context = parent.context;
      core.makeReady(child);
    }
    parent.children = children;
    parent.liveChildren = children.length;
  }

  private static void checkNew(Routine<?> routine) {
    if (routine.stage != Routine.Stage.NEW) {
      throw new PluginException(routine + " has been started before; a routine runs once");
    }
  }

  private void adopt(Routine<?> routine, Ranks.Rank rank) {
    routine.stage = Routine.Stage.LIVE;
    routine.core = core;
    routine.rank = rank;
  }

  void leave(Routine<?> routine) {
    Routine<?> parent = routine.parent;
    end(routine, Routine.Stage.LEFT);
    if (parent != null && --parent.liveChildren == 0) {
      parent.children = null;
      core.makeReady(parent);
    }
  }

  /**
   * Ends a routine that has thrown, and its siblings. With no parent to interrupt, it raises the
   * failure.
   */
  void fail(Routine<?> routine, PluginException failure) {
    Routine<?> parent = routine.parent;
    cancelChildren(routine);
    end(routine, Routine.Stage.FAILED);
    if (parent == null) {
      throw failure;
    }
    parent.interruption = failure;
    cancelChildren(parent);
    core.makeReady(parent);
  }

  /** Ends a routine from outside, after its descendants. */
  void cancel(Routine<?> routine) {
    cancelChildren(routine);
    cancelOne(routine);
  }

  void cancelAll() {
    List.copyOf(roots).forEach(this::cancel);
  }

  void cancelChildren(Routine<?> parent) {
    Deque<Routine<?>> innermostFirst = new ArrayDeque<>();
    Deque<Routine<?>> open = new ArrayDeque<>(List.of(parent));
    while (!open.isEmpty()) {
      Routine<?> routine = open.pop();
      for (Routine<?> child : requireNonNullElse(routine.children, new Routine<?>[0])) {
        if (child.stage == Routine.Stage.LIVE) {
          open.push(child);
        }
      }
      routine.children = null;
      routine.liveChildren = 0;
      innermostFirst.push(routine);
    }
    innermostFirst.removeLast();
    innermostFirst.forEach(this::cancelOne);
  }

  private void cancelOne(Routine<?> routine) {
    end(routine, Routine.Stage.FAILED);
    try {
      routine.onCancel();
    } catch (RuntimeException | Error e) {
      core.warnings.accept("cancelling " + routine + " failed: " + e);
    }
  }

  private void end(Routine<?> routine, Routine.Stage stage) {
    routine.stage = stage;
    routine.disarmAll();
    Routine<?> parent = routine.parent;
    if (parent == null) {
      roots.remove(routine);
    }
    if (parent == null || parent.rank != routine.rank) {
      core.retire(routine);
    }
    routine.parent = null;
  }

  /** Says what a routine waits for, looking through its children. */
  static String describeWait(Routine<?> waiter) {
    Set<String> waits = new LinkedHashSet<>();
    Deque<Routine<?>> open = new ArrayDeque<>(List.of(waiter));
    while (!open.isEmpty() && waits.size() < MAX_DESCRIBED) {
      Routine<?> routine = open.remove();
      Routine<?>[] children = routine.children;
      if (children != null) {
        Stream.of(children).filter(child -> !child.isEnded()).forEach(open::add);
      } else if (routine == waiter) {
        return String.join(" or ", routine.awaited());
      } else {
        List<String> awaited = routine.awaited();
        waits.add(
            awaited.isEmpty()
                ? routine.toString()
                : routine + " (at " + String.join(" or ", awaited) + ")");
      }
    }
    return String.join(", ", waits) + (open.isEmpty() ? "" : " and more");
  }
}
