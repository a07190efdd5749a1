package dev.mortise.host.drain;

import dev.mortise.api.process.Scheduler;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.process.ProcessHold;
import dev.mortise.host.process.ProcessView;
import dev.mortise.host.process.Processes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Brings the work in flight of some plugins to an end, and holds new work back until it is closed.
 * One thread makes it and calls all its methods.
 */
public final class Drain implements AutoCloseable {

  private static final long FIRST_POLL = TimeUnit.MICROSECONDS.toNanos(50);
  private static final long LONGEST_POLL = TimeUnit.MILLISECONDS.toNanos(2);

  /**
   * How long {@code handOver} or {@code stop} must be blocked before its own threads are blamed.
   */
  private static final long CALLBACK_PATIENCE = TimeUnit.SECONDS.toNanos(1);

  private final Processes processes;
  private final long limit;
  private final boolean isClosing;
  private final ProcessHold hold;
  private final Departure departure;
  private final UpgradeGate gate;
  private final Overdue overdue;
  private final Needs needs;
  private final Patience patience;
  private final ClockPriority clockPriority;
  private final Set<HeldCall> waiting = new LinkedHashSet<>();

  /** Calls that have been let in, and whose frame may not be back on their stack yet. */
  private final List<HeldCall> entering = new ArrayList<>();

  // Schedulers read these two, to learn whether their clock may move.
  private volatile @Nullable Round round;
  private volatile boolean hasNews;

  private long callbackRunsSince;
  private boolean callbackWasDisturbed;
  private boolean wasInterrupted;

  private Drain(
      Processes processes,
      Set<PluginScope> gated,
      Set<PluginScope> leaving,
      boolean isClosing,
      Duration limit) {
    this.processes = processes;
    this.limit = Math.min(TimeUnit.NANOSECONDS.convert(limit), Long.MAX_VALUE / 32);
    this.isClosing = isClosing;
    Thread owner = Thread.currentThread();
    hold =
        new ProcessHold(
            processes,
            isClosing ? Set.of() : leaving,
            isClosing,
            () -> {
              hasNews = true;
              LockSupport.unpark(owner);
            });
    long offloadGrace = Math.min(this.limit / 50, TimeUnit.MILLISECONDS.toNanos(200));
    departure =
        new Departure(processes.stacks(), hold, gated, leaving, System.nanoTime() + offloadGrace);
    gate = new UpgradeGate(processes, departure);
    overdue = new Overdue(departure, processes.runs());
    patience = new Patience(this.limit);
    clockPriority = new ClockPriority(this.limit);
    needs = new Needs(departure, gate.lastSent());
  }

  /**
   * Closes the gate for an upgrade. Clocks that jump stand still from now until {@link
   * RunMonitor#releaseClocks}, except where work in flight needs them.
   *
   * @param gated the leaving plugins, and others whose calls must end too
   */
  public static Drain begin(
      Processes processes, Set<PluginScope> gated, Set<PluginScope> leaving, Duration limit) {
    return new Drain(processes, gated, leaving, false, limit).start();
  }

  /** Closes the gate of a host that is closing, for all plugins and all processes. */
  public static Drain beginClose(Processes processes, Set<PluginScope> plugins, Duration limit) {
    return new Drain(processes, plugins, plugins, true, limit).start();
  }

  /** A process must be held before it can meet the gate, or it would stop there in mid-work. */
  private Drain start() {
    processes.runs().setClockGate(this::mayAdvance);
    hold.begin();
    processes.stacks().setGate(gate);
    return this;
  }

  private boolean mayAdvance(Scheduler scheduler) {
    Round current = round;
    return current != null
        && (!isClosing || processes.runs().isAlive())
        && current.mayAdvance(scheduler, hasNews || gate.hasArrivals());
  }

  /**
   * Waits until no work is in flight, and seals the gate. Each piece of work has the limit to end
   * in, and all of them together twice that.
   */
  public Optional<Obstacle> await() {
    long start = System.nanoTime();
    while (true) {
      List<WorkItem> work = scanOrSeal(start + limit);
      if (work.isEmpty()) {
        return Optional.empty();
      }
      if (System.nanoTime() - start > limit / 2) {
        needs.beStrict();
      }
      List<WorkItem> stuck =
          finish(
              work,
              (current, left) ->
                  System.nanoTime() - start > 2 * limit
                      ? left
                      : overdue.review(left, current.age(), limit));
      if (!stuck.isEmpty()) {
        return Optional.of(stuck.get(0).asObstacle());
      }
    }
  }

  /**
   * Lets processes end their work before they are terminated: those with a guard for up to the
   * limit, and others for a shorter time, unless they wait for what will not come.
   *
   * @return the guarded work that ran out of time. A call without a guard is left out, since a new
   *     warning at close would fail tests that were written with the first release's test kit.
   */
  public List<Obstacle> finishProcesses(Duration grace) {
    long start = System.nanoTime();
    long nanos = Math.min(limit, grace.toNanos());
    Hopeless hopeless = new Hopeless(hold, processes.runs());
    BiFunction<Round, List<WorkItem>, List<WorkItem>> givesUp =
        (current, left) -> {
          long elapsed = System.nanoTime() - start;
          boolean isGuarded = left.stream().anyMatch(WorkItem::isOfGuardedProcess);
          boolean isLate = isGuarded ? elapsed > limit : elapsed > nanos;
          return isLate || hopeless.test(left, isGuarded, nanos - elapsed) ? left : List.of();
        };
    List<WorkItem> givenUp = List.of();
    while (givenUp.isEmpty()) {
      List<WorkItem> work = scanOrSeal(start + nanos);
      if (work.isEmpty()) {
        break;
      }
      givenUp = finish(work, givesUp);
    }
    hold.select(process -> true).forEach(departure::excuse);
    return givenUp.stream().filter(WorkItem::isOfGuardedProcess).map(WorkItem::asObstacle).toList();
  }

  /** Returns the work in flight. A call that has been let in counts as soon as it can be seen. */
  private List<WorkItem> scan() {
    // Read first: a frame is back on its stack before its ticket closes.
    entering.removeIf(HeldCall::isClosed);
    List<WorkItem> work = departure.scan();
    for (HeldCall call : entering) {
      work.add(new WorkItem(departure, call));
    }
    return work;
  }

  /** Returns the work in flight. If there is none, the gate is sealed. */
  private List<WorkItem> scanOrSeal(long deadline) {
    gate.setSealed(false);
    List<WorkItem> work = scan();
    return work.isEmpty() ? seal(deadline) : work;
  }

  /** Runs one round. Returns the work that a test has given up on; none if all has ended. */
  private List<WorkItem> finish(
      List<WorkItem> work, BiFunction<Round, List<WorkItem>, List<WorkItem>> givesUp) {
    Round current = new Round(departure, needs, patience, clockPriority, work);
    round = current;
    long poll = FIRST_POLL;
    try {
      for (List<WorkItem> left = current.prune(); !left.isEmpty(); left = current.prune()) {
        List<WorkItem> stuck = givesUp.apply(current, left);
        if (!stuck.isEmpty()) {
          return stuck;
        }
        hasNews = false;
        gate.takeArrivals(waiting);
        waiting.removeIf(HeldCall::isClosed);
        entering.removeIf(HeldCall::isClosed);
        for (HeldCall admitted : current.admit(waiting)) {
          waiting.remove(admitted);
          entering.add(admitted);
        }
        processes.runs().nudgeClocks();
        pause(poll);
        poll = Math.min(2 * poll, LONGEST_POLL);
      }
      return List.of();
    } finally {
      round = null;
      current.end();
    }
  }

  /** An interrupt would turn the wait into a spin, so it is put off until {@link #close}. */
  private void pause(long nanos) {
    LockSupport.parkNanos(nanos);
    wasInterrupted |= Thread.interrupted();
  }

  /**
   * Seals the gate and looks again, so that either a caller sees the seal or this sees its frame.
   * Returns the work that was found, with the gate unsealed.
   */
  private List<WorkItem> seal(long deadline) {
    // Between rounds no clock is allowed to jump, but one may have been allowed just before.
    while (processes.runs().isJumpPending() && System.nanoTime() - deadline < 0) {
      pause(FIRST_POLL);
    }
    hold.seal();
    gate.setSealed(true);
    while (true) {
      // A scan is no snapshot: work can spawn a process behind it, and then end ahead of it.
      long changes = hold.changes();
      List<WorkItem> work = scan();
      hold.includeAll();
      if (work.isEmpty() && changes == hold.changes()) {
        return work;
      }
      if (!work.stream().allMatch(item -> item.isSchedulerCallback() && !item.isBlocked())
          || (!work.isEmpty() && System.nanoTime() - deadline > 0)) {
        gate.setSealed(false);
        hold.unseal();
        return work;
      }
      // A routine may call again and again, so the seal stays until its present call has ended.
      pause(FIRST_POLL);
    }
  }

  /** Describes the processes that will be ended although their work has not. */
  public List<Obstacle> overdueProcesses() {
    return overdue.ended();
  }

  /** Lets a new version's calls through. They never reach an old version that it replaces. */
  public void addNewcomer(PluginScope scope) {
    gate.addNewcomer(scope);
  }

  /** Lets an old version's own threads reach its providers, while its callback runs. */
  public void beginCallback(PluginScope old) {
    gate.setInCallback(old);
    callbackRunsSince = System.nanoTime();
    callbackWasDisturbed = false;
    gate.takeArrivals(waiting);
    for (HeldCall call : helpersOfCallback()) {
      waiting.remove(call);
      call.release();
    }
  }

  /**
   * Frees a callback that is blocked, and may be waiting for one of its plugin's threads at the
   * gate. Call this now and then while the callback runs.
   *
   * @param mayRepeat whether the callback is a {@code handOver} that can be called again
   */
  public void watchCallback(Thread callback, boolean mayRepeat) {
    if (!ProcessView.isBlocked(callback)) {
      return;
    }
    gate.takeArrivals(waiting);
    // A handOver may only be slow, and the last one can be freed only by failing calls.
    long patience =
        !mayRepeat && gate.isHandingOver() ? Math.max(CALLBACK_PATIENCE, limit) : CALLBACK_PATIENCE;
    if (System.nanoTime() - callbackRunsSince < patience) {
      return;
    }
    for (HeldCall call : helpersOfCallback()) {
      PluginScope callee = call.entry().callee();
      waiting.remove(call);
      if (mayRepeat && !gate.hasHandedOver(callee)) {
        callbackWasDisturbed = true;
        entering.add(call);
        call.admit();
      } else {
        call.refuse(
            "plugin "
                + callee.name()
                + " has handed its state over, and its next version cannot start while handOver or"
                + " stop waits for this call; finish such work in handOver");
      }
    }
  }

  private List<HeldCall> helpersOfCallback() {
    return waiting.stream()
        .filter(call -> gate.helpsCallback(call.entry(), processes.stacks().scopeOf(call.origin())))
        .toList();
  }

  /** Returns whether a call has entered the plugin during its {@code handOver}. */
  public boolean wasCallbackDisturbed() {
    return callbackWasDisturbed;
  }

  /** Waits for the calls that were let in for the callback's sake. */
  public Optional<Obstacle> endCallback() {
    gate.setInCallback(null);
    long start = System.nanoTime();
    for (long poll = FIRST_POLL; ; poll = Math.min(2 * poll, LONGEST_POLL)) {
      Optional<WorkItem> inside = scan().stream().filter(WorkItem::isInGatedCall).findFirst();
      if (inside.isEmpty() || System.nanoTime() - start > limit) {
        return inside.map(WorkItem::asObstacle);
      }
      pause(poll);
    }
  }

  /** Lets no more calls into an old version, whose state has been taken. */
  public void setHandedOver(PluginScope old) {
    gate.setHandedOver(old);
  }

  /** Has the calls that waited ask again. The held processes stay held. */
  public void openGate() {
    gate.open();
    processes.stacks().setGate(null);
    gate.takeArrivals(waiting);
    waiting.forEach(HeldCall::release);
    waiting.clear();
  }

  /** Lets the held processes that have not been terminated go on, and opens the gate. */
  @Override
  public void close() {
    hold.release();
    openGate();
    processes.runs().setClockGate(scheduler -> false);
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
