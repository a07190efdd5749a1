package dev.mortise.host.drain;

import com.google.common.collect.Iterables;
import dev.mortise.api.process.Scheduler;
import dev.mortise.host.process.HostProcess;
import dev.mortise.host.wait.Blocker;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;

/**
 * The wait for the work that was in flight at one moment. That set only shrinks, so a round ends
 * unless some of it is stuck.
 *
 * <p>New work waits, except where the round's work is blocked and may need it. The longer the round
 * has stalled, the more {@linkplain Needs.Doubt doubtful} the callers that it lets in. What it has
 * let in is the next round's work. A round that had to guess makes the next four times as patient,
 * so plain load runs out.
 *
 * <p>Only the upgrade's thread uses this, but for {@link #mayAdvance}.
 */
final class Round {
  private static final long FIRST_PATIENCE = TimeUnit.MILLISECONDS.toNanos(5);

  private final Departure departure;
  private final Needs needs;
  private final boolean isFirst;
  private final long patience;
  private final long slowPatience;
  private final long startedAt = System.nanoTime();

  /** What has been let in as a likely helper. Its own helpers are needed as much. */
  private final Queue<WorkItem> helpers = new ConcurrentLinkedQueue<>();

  private volatile List<WorkItem> work;
  private volatile boolean isStalled;
  private volatile boolean keepsSomeWaiting;
  private Needs.Doubt allowed = Needs.Doubt.NONE;
  private boolean hasGuessed;
  private long progressAt = startedAt;
  private long lastOpening = startedAt;
  private long betweenOpenings;

  /**
   * Begins a round.
   *
   * @param guesses how many earlier rounds had to guess
   * @param limit how long work may take, in nanoseconds
   */
  Round(Departure departure, Needs needs, List<WorkItem> work, int guesses, long limit) {
    this.departure = departure;
    this.needs = needs;
    this.work = work;
    this.isFirst = guesses == 0;
    this.patience = Math.min(FIRST_PATIENCE << Math.min(2 * guesses, 20), limit / 2);
    this.slowPatience = Math.max(patience, limit / 8);
    this.betweenOpenings = Math.max(patience, Math.min(40 * patience, limit / 4));
  }

  long age() {
    return System.nanoTime() - startedAt;
  }

  /** Returns whether it has let in anybody who may be no helper. */
  boolean hasGuessed() {
    return hasGuessed;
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
    boolean isBlocked = needs.look(work, helpers, stall > slowPatience);
    Needs.Doubt bar = isBlocked ? barAfter(stall) : Needs.Doubt.NONE;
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
    hasGuessed |= doubt != Needs.Doubt.NONE;
    if (doubt.compareTo(Needs.Doubt.SOME) <= 0) {
      helpers.add(newcomer);
    }
    return true;
  }

  /**
   * Returns the highest doubt that is let in, after blocked work has made no progress for a time.
   */
  private Needs.Doubt barAfter(long stall) {
    long now = System.nanoTime();
    if (stall > patience) {
      allowed = Needs.Doubt.SOME;
    } else if (isFirst && allowed == Needs.Doubt.NONE) {
      allowed = Needs.Doubt.LITTLE;
    }
    if (Math.min(stall, now - lastOpening) >= betweenOpenings) {
      lastOpening = now;
      betweenOpenings *= 2;
      return Needs.Doubt.MOST;
    }
    isStalled = stall > Math.max(patience, Math.min(10 * patience, slowPatience));
    return isStalled ? Needs.Doubt.MUCH : allowed;
  }

  /**
   * Returns whether a scheduler's clock may jump: only for work that is on it, and not to a timeout
   * that somebody who is kept waiting might prevent. Called under that scheduler's lock.
   *
   * @param hasNews whether anybody has begun to wait since the last look
   */
  boolean mayAdvance(Scheduler scheduler, boolean hasNews) {
    boolean hasWork = isStalled;
    for (WorkItem item : Iterables.concat(work, helpers)) {
      HostProcess process = item.process();
      if (process != null && process.scheduler().orElse(null) == scheduler && !item.isOver()) {
        Blocker<?> wait = item.currentWait();
        boolean canTimeOut =
            wait != null && wait.kind() != Blocker.Kind.SLEEP && wait.timeout() > 0;
        if (canTimeOut && (hasNews || (keepsSomeWaiting && !isStalled))) {
          return false;
        }
        hasWork = true;
      }
    }
    return hasWork;
  }
}
