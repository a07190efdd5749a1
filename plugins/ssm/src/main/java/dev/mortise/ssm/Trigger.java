package dev.mortise.ssm;

import org.jspecify.annotations.Nullable;

/** A routine's place among the waiters of a variable. */
final class Trigger {
  final Routine<?> routine;
  @Nullable ScheduledVariable variable;
  @Nullable Trigger next;

  /** The routine's next trigger for one wait. */
  @Nullable Trigger sibling;

  private @Nullable Trigger previous;

  Trigger(Routine<?> routine) {
    this.routine = routine;
  }

  /** Returns the sibling, making one if there is none. */
  Trigger nextOfRoutine() {
    if (sibling == null) {
      sibling = new Trigger(routine);
    }
    return sibling;
  }

  /** Costs nothing if the routine waits for the same variable again, as most do. */
  void arm(ScheduledVariable target) {
    if (variable != target) {
      disarm();
      variable = target;
      next = target.triggers;
      if (next != null) {
        next.previous = this;
      }
      target.triggers = this;
    }
  }

  void disarm() {
    if (variable == null) {
      return;
    }
    if (previous == null) {
      variable.triggers = next;
    } else {
      previous.next = next;
    }
    if (next != null) {
      next.previous = previous;
    }
    variable = null;
    previous = null;
    next = null;
  }
}
