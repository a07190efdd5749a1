package dev.mortise.host.drain;

import dev.mortise.host.process.HostProcess;
import dev.mortise.host.process.ProcessHold;
import dev.mortise.host.process.ProcessView;
import dev.mortise.host.process.RunMonitor;
import dev.mortise.host.wait.Blocker;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** Lets a closing host stop waiting for processes that only wait for each other, or for input. */
final class Hopeless {
  /** Longer than a round takes to let in the held processes that might help. */
  private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(50);

  private final ProcessHold hold;
  private final RunMonitor runs;
  private List<Blocker<?>> lastWaits = List.of();
  private long unchangedSince;

  Hopeless(ProcessHold hold, RunMonitor runs) {
    this.hold = hold;
    this.runs = runs;
  }

  /**
   * Returns whether all the work has stayed in waits that will not end in the time that is left.
   */
  boolean test(List<WorkItem> work, boolean isGuarded, long timeLeft) {
    Set<HostProcess> processes = new LinkedHashSet<>(hold.active());
    work.stream().map(WorkItem::process).filter(Objects::nonNull).forEach(processes::add);
    List<Blocker<?>> waits = new ArrayList<>();
    boolean dependsOnOthers = false;
    for (HostProcess process : processes) {
      Blocker<?> wait = process.currentWait();
      if (isGuarded
          || wait == null
          || wait.isOver()
          || wait.kind() == Blocker.Kind.OFFLOAD
          || ProcessView.timesOutWithin(process, timeLeft, runs)) {
        lastWaits = List.of();
        return false;
      }
      waits.add(wait);
      dependsOnOthers |= wait.kind() != Blocker.Kind.SLEEP;
    }
    if (work.stream().anyMatch(item -> item.process() == null)) {
      return false;
    }
    if (!waits.equals(lastWaits)) {
      lastWaits = waits;
      unchangedSince = System.nanoTime();
    }
    return !dependsOnOthers || System.nanoTime() - unchangedSince > PATIENCE;
  }
}
