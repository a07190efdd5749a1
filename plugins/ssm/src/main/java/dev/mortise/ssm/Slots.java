package dev.mortise.ssm;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Numbers the variables that have a pending update. Most that are updated are scheduled again in
 * the same instant, so a variable keeps its number until no routine is ready.
 */
final class Slots {
  private @Nullable ScheduledVariable[] variables = new ScheduledVariable[0];
  private int[] free = new int[0];
  private int freeCount;
  private int[] spent = new int[16];
  private int spentCount;

  ScheduledVariable get(int slot) {
    return requireNonNull(variables[slot]);
  }

  void assign(ScheduledVariable variable) {
    if (freeCount == 0) {
      grow();
    }
    variable.slot = free[--freeCount];
    variables[variable.slot] = variable;
  }

  void release(ScheduledVariable variable) {
    variables[variable.slot] = null;
    free[freeCount++] = variable.slot;
    variable.slot = UpdateQueue.NONE;
  }

  /** Returns a slot's variable, whose update is landing. */
  ScheduledVariable spend(int slot) {
    if (spentCount == spent.length) {
      spent = Arrays.copyOf(spent, 2 * spentCount);
    }
    spent[spentCount++] = slot;
    return get(slot);
  }

  void releaseSpent() {
    while (spentCount > 0) {
      ScheduledVariable variable = variables[spent[--spentCount]];
      if (variable != null && variable.group == UpdateQueue.NONE) {
        release(variable);
      }
    }
  }

  private void grow() {
    int used = variables.length;
    variables = Arrays.copyOf(variables, Math.max(16, 2 * used));
    free = new int[variables.length];
    for (int slot = variables.length - 1; slot >= used; slot--) {
      free[freeCount++] = slot;
    }
  }
}
