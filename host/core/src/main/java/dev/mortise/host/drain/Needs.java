package dev.mortise.host.drain;

import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.host.call.CallStack;
import dev.mortise.host.call.Gate;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.process.HostProcess;
import dev.mortise.host.process.ProcessView;
import dev.mortise.host.wait.Blocker;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Judges whether blocked work needs somebody who is kept waiting. The host knows that of its own
 * waits and of Java locks. Of executors and futures it does not, and goes by who makes the call and
 * what it calls. Only the upgrade's thread uses this.
 */
final class Needs {
  /** How much reason there is to think that a newcomer is more load, and no helper. */
  enum Doubt {
    /** Blocked work is known to wait for it. */
    NONE,
    /** A thread of a plugin that blocked work is in, calling another function than the work. */
    LITTLE,
    /** Such a thread calling the same function, or a held process that the work could be using. */
    SOME,
    /** Anybody else who does not do what the work does. */
    MUCH,
    MOST
  }

  private final Departure departure;

  /** The mailbox to which each thread or process last sent an event. */
  private final Map<Object, Object> lastSent;

  /** Processes that have been seen blocked. Letting one in again would make more blocked work. */
  private final Set<HostProcess> askers = new HashSet<>();

  private boolean isLenient = true;

  // What the last look found.
  private final Set<PluginScope> plugins = new HashSet<>();
  private final Set<PluginScope> askedPlugins = new HashSet<>();
  private final Set<Long> entrySites = new HashSet<>();
  private final Set<Long> lockOwners = new HashSet<>();
  private final Set<HostProcess> blockedProcesses = new HashSet<>();
  private final Set<Object> askedMailboxes = new HashSet<>();
  private final List<Blocker<?>> waitsForProcesses = new ArrayList<>();
  private boolean waitsForPolicy;

  /** Whether a process that has a turn which the work needs is blocked in its own code. */
  private boolean isTurnBlocked;

  Needs(Departure departure, Map<Object, Object> lastSent) {
    this.departure = departure;
    this.lastSent = lastSent;
  }

  /**
   * Finds what is blocked, and returns whether any of the work is.
   *
   * @param helpers what has been let in for the work's sake
   * @param allAreBlocked whether to count all of the work as blocked, whatever it seems to do
   */
  boolean look(List<WorkItem> work, Collection<WorkItem> helpers, boolean allAreBlocked) {
    Stream.of(
            plugins,
            askedPlugins,
            entrySites,
            lockOwners,
            blockedProcesses,
            askedMailboxes,
            waitsForProcesses)
        .forEach(Collection::clear);
    waitsForPolicy = false;
    List<WorkItem> blocked = new ArrayList<>(blockedTurnHolders(work));
    isTurnBlocked = blocked.stream().anyMatch(holder -> holder.currentWait() == null);
    for (WorkItem item : work) {
      entrySites.add(item.entrySite());
      if (allAreBlocked || item.isBlocked()) {
        blocked.add(item);
      }
    }
    if (!blocked.isEmpty()) {
      helpers.stream().filter(WorkItem::isBlocked).forEach(blocked::add);
    }
    blocked.forEach(this::note);
    return !blocked.isEmpty();
  }

  /** Work that is ready cannot go on while another process is blocked in its turn. */
  private List<WorkItem> blockedTurnHolders(List<WorkItem> work) {
    Set<Scheduler> wanted = new HashSet<>();
    for (WorkItem item : work) {
      HostProcess process = item.process();
      if (process != null && process.state() != ProcessState.RUNNING) {
        process.scheduler().ifPresent(wanted::add);
      }
    }
    List<WorkItem> holders = new ArrayList<>();
    for (CallStack stack : wanted.isEmpty() ? List.<CallStack>of() : departure.stacks().all()) {
      HostProcess process = ProcessView.processOf(stack);
      if (process != null
          && process.state() == ProcessState.RUNNING
          && process.scheduler().filter(wanted::contains).isPresent()) {
        holders.add(new WorkItem(departure, stack));
      }
    }
    holders.removeIf(holder -> !holder.isBlocked());
    return holders;
  }

  /** Returns whether any blocked work is on a scheduler whose clock jumps. */
  boolean mayNeedClock() {
    return blockedProcesses.stream().anyMatch(ProcessView::isOnJumpingClock);
  }

  private void note(WorkItem blocked) {
    Set<PluginScope> own = blocked.plugins();
    plugins.addAll(own);
    blocked.stacks().forEach(stack -> lockOwners.add(ProcessView.lockOwnerOf(stack.thread())));
    askedMailboxes.add(lastSent.get(blocked.sender()));
    HostProcess process = blocked.process();
    Blocker<?> wait = blocked.currentWait();
    if (process != null) {
      blockedProcesses.add(process);
      askers.add(process);
    }
    if (wait != null && wait.kind() == Blocker.Kind.OTHER_PROCESS) {
      waitsForProcesses.add(wait);
    } else if (wait != null && wait.kind().isRest()) {
      askedPlugins.addAll(own);
    } else if (wait != null && wait.kind() == Blocker.Kind.POLICY) {
      waitsForPolicy = true;
    }
  }

  /**
   * From now on, treats as any others the calls that have objects of the old version, and those
   * that a blocked turn may wait for. Either kind could otherwise keep the plugin busy for ever.
   */
  void beStrict() {
    isLenient = false;
  }

  Doubt doubt(HeldCall call) {
    Gate.Entry entry = call.entry();
    HostProcess process = call.process();
    // Waiting would stop a scheduler, or make the call's arguments stale.
    if (call.blocksScheduler()
        || (isLenient
            && (entry.caller() == null
                || departure.isAffected(entry.objects())
                || mayBlockTurn(call)))
        || lockOwners.contains(entry.stack().thread().getId())
        || (process != null && isNeeded(process))) {
      return Doubt.NONE;
    }
    boolean isLikeWork = entrySites.contains(entry.site());
    if (process == null
        && (plugins.contains(entry.caller())
            || plugins.contains(departure.stacks().scopeOf(call.origin())))) {
      return isLikeWork ? Doubt.SOME : Doubt.LITTLE;
    }
    return isLikeWork ? Doubt.MOST : Doubt.MUCH;
  }

  /**
   * Work may need many turns, each after that of a process which has handed a call to some plugin's
   * thread. To wait and see each time would add up to more than the limit.
   */
  private boolean mayBlockTurn(HeldCall call) {
    PluginScope origin = departure.stacks().scopeOf(call.origin());
    return isTurnBlocked && call.process() == null && origin != null && !origin.isApplication();
  }

  Doubt doubt(HostProcess held) {
    CallStack stack = ProcessView.stackOf(held);
    if (isNeeded(held) || (stack != null && lockOwners.contains(stack.thread().getId()))) {
      return Doubt.NONE;
    }
    Blocker<?> wait = held.currentWait();
    PluginScope owner = held.work().owner();
    if (wait == null || !wait.kind().isRest()) {
      // Only work in flight can have forked a routine since the upgrade began.
      if (waitsForPolicy && departure.hold().isNew(held)) {
        return Doubt.NONE;
      }
      return askers.contains(held) ? Doubt.MOST : plugins.contains(owner) ? Doubt.SOME : Doubt.MUCH;
    }
    if (askers.contains(held)) {
      return Doubt.MOST;
    }
    return askedPlugins.contains(owner) && wait.kind() != Blocker.Kind.SLEEP
        ? Doubt.SOME
        : Doubt.MUCH;
  }

  private boolean isNeeded(HostProcess process) {
    Blocker<?> own = process.currentWait();
    Object source = own == null ? null : own.source();
    return blockedProcesses.contains(process)
        || (source != null && askedMailboxes.contains(source))
        || waitsForProcesses.stream().anyMatch(wait -> wait.needs(process, source));
  }
}
