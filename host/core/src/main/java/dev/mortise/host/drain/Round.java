package dev.mortise.host.drain;

import com.google.common.collect.Comparators;
import com.google.common.collect.Iterables;
import dev.mortise.api.process.Scheduler;
import dev.mortise.host.process.HostProcess;
import dev.mortise.host.wait.Blocker;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * The wait for the work that was in flight at one moment. That set only shrinks, so a round ends
 * unless some of it is stuck.
 *
 * <p>New work waits, except where the round's work is blocked and may need it. The longer the round
 * has stalled, the more {@linkplain Needs.Doubt doubtful} the callers that it lets in. What it has
 * let in is the next round's work.
 *
 * <p>Only the upgrade's thread uses this, but for {@link #mayAdvance}.
 */
final class Round {

  private final Departure departure;
  private final Needs needs;
  private final Patience patience;
  private final ClockPriority clockPriority;
  private final long startedAt = System.nanoTime();

  /** What has been let in as a likely helper. Its own helpers are needed as much. */
  private final Queue<WorkItem> helpers = new ConcurrentLinkedQueue<>();

  private volatile List<WorkItem> work;
  private volatile boolean isStalled;
  private volatile boolean keepsSomeWaiting;
  private Needs.Doubt allowed = Needs.Doubt.NONE;
  private Needs.Doubt highestLetIn = Needs.Doubt.NONE;
  private long lastHelperAt = startedAt;
  private long progressAt = startedAt;
  private long lastOpening = startedAt;
  private long betweenOpenings;

  Round(
      Departure departure,
      Needs needs,
      Patience patience,
      ClockPriority clockPriority,
      List<WorkItem> work) {
    this.clockPriority = clockPriority;
    this.departure = departure;
    this.needs = needs;
    this.patience = patience;
    this.work = work;
    this.betweenOpenings = patience.forEverybody();
  }

  long age() {
    return System.nanoTime() - startedAt;
  }

  /** Learns from the round's guesses. A helper that outlasts the work was none. */
  void end() {
    if (highestLetIn.compareTo(Needs.Doubt.SOME) > 0) {
      patience.othersWereLetIn();
    } else if (highestLetIn != Needs.Doubt.NONE && !helpers.isEmpty()) {
      patience.helperWasLoad();
    }
  }

  /** Returns the work that is left. */
  List<WorkItem> prune() {
    List<WorkItem> left = work.stream().filter(item -> !item.isOver()).toList();
    if (left.size() < work.size()) {
      progressAt = System.nanoTime();
      work = left;
    }
    helpers.removeIf(WorkItem::isOver);
    return left;
  }

  /**
   * Lets in the calls and held processes that the work may need.
   *
   * @return the calls that it has admitted
   */
  List<HeldCall> admit(Collection<HeldCall> calls) {
    List<HostProcess> ready = List.copyOf(departure.hold().ready());
    long stall = System.nanoTime() - progressAt;
    // Work can also wait for others by polling, or on a socket.
    boolean isBlocked = needs.look(work, helpers, stall > patience.forHiddenWaits());
    clockPriority.update(needs.mayNeedClock(), stall);
    Needs.Doubt bar = isBlocked && !clockPriority.isOn() ? barAfter(stall) : Needs.Doubt.NONE;
    List<HeldCall> admitted = new ArrayList<>();
    int passed = 0;
    for (HeldCall call : calls) {
      if (letsIn(needs.doubt(call), bar, new WorkItem(departure, call))) {
        admitted.add(call);
      }
    }
    for (HostProcess process : ready) {
      if (letsIn(needs.doubt(process), bar, new WorkItem(departure, process))) {
        departure.hold().letPass(process);
        passed++;
      }
    }
    admitted.forEach(HeldCall::admit);
    keepsSomeWaiting = admitted.size() + passed < calls.size() + ready.size();
    return admitted;
  }

  private boolean letsIn(Needs.Doubt doubt, Needs.Doubt bar, WorkItem newcomer) {
    if (doubt.compareTo(bar) > 0) {
      return false;
    }
    highestLetIn = Comparators.max(highestLetIn, doubt);
    if (doubt.compareTo(Needs.Doubt.SOME) <= 0) {
      lastHelperAt = System.nanoTime();
      helpers.add(newcomer);
    }
    return true;
  }

  /**
   * Returns the highest doubt that is let in, after blocked work has made no progress for a time.
   */
  private Needs.Doubt barAfter(long stall) {
    long now = System.nanoTime();
    if (stall > patience.forHelpers()) {
      allowed = Needs.Doubt.SOME;
    } else if (patience.trustsHelpers() && allowed == Needs.Doubt.NONE) {
      allowed = Needs.Doubt.LITTLE;
    }
    // While helpers come and go the work is probably getting on, but that must not last for ever.
    long unhelped = Math.max(Math.min(stall, now - lastHelperAt), stall / 4);
    if (Math.min(unhelped, now - lastOpening) >= betweenOpenings) {
      lastOpening = now;
      betweenOpenings *= 2;
      return Needs.Doubt.MOST;
    }
    isStalled = unhelped > patience.forOthers();
    return isStalled ? Needs.Doubt.MUCH : allowed;
  }

  /**
   * Returns whether a scheduler's clock may jump: only for work that is on it, and not to a timeout
   * that somebody who is kept waiting might prevent, unless it has {@link ClockPriority}. Called
   * under that scheduler's lock.
   *
   * @param hasNews whether anybody has begun to wait since the last look
   */
  boolean mayAdvance(Scheduler scheduler, boolean hasNews) {
    boolean hasWork = isStalled || clockPriority.isOn();
    for (WorkItem item : Iterables.concat(work, helpers)) {
      HostProcess process = item.process();
      if (process != null && process.scheduler().orElse(null) == scheduler && !item.isOver()) {
        Blocker<?> wait = item.currentWait();
        boolean canTimeOut =
            wait != null && wait.kind() != Blocker.Kind.SLEEP && wait.timeout() > 0;
        if (canTimeOut && !clockPriority.isOn() && (hasNews || (keepsSomeWaiting && !isStalled))) {
          return false;
        }
        hasWork = true;
      }
    }
    return hasWork;
  }
}
