package dev.mortise.host.drain;

import static java.util.Objects.requireNonNull;

import dev.mortise.host.process.HostProcess;
import dev.mortise.host.process.ProcessView;
import dev.mortise.host.process.RunMonitor;
import dev.mortise.host.wait.Blocker;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Decides about work that has outlasted the limit. It refuses the change, with one exception: a
 * process that stays in one wait, or never comes to rest, is ended as if it had no work. A wait
 * that lasts only because its scheduler's clock is behind is no such wait.
 */
final class Overdue {
  private final Departure departure;
  private final RunMonitor runs;

  /** The wait that each process was in when half of its time had passed. */
  private final Map<HostProcess, Optional<Blocker<?>>> waitsAtHalfTime = new HashMap<>();

  private final Map<HostProcess, Obstacle> ended = new LinkedHashMap<>();

  Overdue(Departure departure, RunMonitor runs) {
    this.runs = runs;
    this.departure = departure;
  }

  /** Returns the work that refuses the change; none while there is still hope. */
  List<WorkItem> review(List<WorkItem> work, long age, long limit) {
    if (age < limit / 2) {
      waitsAtHalfTime.clear();
      return List.of();
    }
    for (WorkItem item : work) {
      if (item.isProcess()) {
        waitsAtHalfTime.computeIfAbsent(
            item.process(),
            process ->
                Optional.<Blocker<?>>ofNullable(item.currentWait())
                    .filter(wait -> !ProcessView.isDueOnOwnClock(process, limit / 2, runs)));
      }
    }
    if (age < limit) {
      return List.of();
    }
    List<WorkItem> refusing = work.stream().filter(item -> !isExcusable(item)).toList();
    if (refusing.isEmpty()) {
      work.stream().filter(WorkItem::isProcess).forEach(this::excuse);
    }
    return refusing;
  }

  private boolean isExcusable(WorkItem item) {
    HostProcess process = item.process();
    if (process == null || process.work().isGuarded()) {
      return false;
    }
    if (!departure.hold().covers(process)) {
      // It stays, and may only hold an object of the old version.
      return item.isProcess();
    }
    return ended.containsKey(process)
        || isParked(item, process)
        || (item.isProcess() && (process.work().isRestless() || ProcessView.isEnding(process)));
  }

  private boolean isParked(WorkItem item, HostProcess process) {
    Blocker<?> wait = item.currentWait();
    return wait != null && Optional.of(wait).equals(waitsAtHalfTime.get(process));
  }

  private void excuse(WorkItem item) {
    HostProcess process = requireNonNull(item.process());
    boolean isParked = isParked(item, process);
    if (!departure.hold().covers(process) || ProcessView.isEnding(process)) {
      departure.excuse(process);
    } else if (ended.putIfAbsent(process, item.asObstacle()) == null) {
      if (isParked) {
        departure.excuse(process);
        departure.hold().stopNow(process);
      } else {
        departure.hold().stopSoon(process);
      }
    }
  }

  List<Obstacle> ended() {
    return List.copyOf(ended.values());
  }
}
