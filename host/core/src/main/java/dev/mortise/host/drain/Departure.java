package dev.mortise.host.drain;

import dev.mortise.host.call.CallStack;
import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.PluginObjects;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.process.HostProcess;
import dev.mortise.host.process.ProcessHold;
import dev.mortise.host.process.ProcessView;
import dev.mortise.host.wait.Blocker;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Says which work a change of plugins must wait for. Safe from any thread. */
final class Departure {
  private final CallStacks stacks;
  private final ProcessHold hold;
  private final Set<PluginScope> gated;

  /** The {@link PluginObjects} that will become invalid. */
  private final long objects;

  /** Processes that the change has given up waiting for. */
  private final Set<HostProcess> excused = ConcurrentHashMap.newKeySet();

  /** Until when to wait for offloaded work of a process that has no other work in flight. */
  private final long offloadsUntil;

  Departure(
      CallStacks stacks,
      ProcessHold hold,
      Set<PluginScope> gated,
      Set<PluginScope> leaving,
      long offloadsUntil) {
    this.stacks = stacks;
    this.hold = hold;
    this.gated = gated;
    this.offloadsUntil = offloadsUntil;
    long bits = 0;
    for (PluginScope scope : leaving) {
      bits |= scope.objectBit();
    }
    this.objects = bits;
  }

  CallStacks stacks() {
    return stacks;
  }

  ProcessHold hold() {
    return hold;
  }

  void excuse(HostProcess process) {
    excused.add(process);
  }

  boolean isAffected(long someObjects) {
    return (someObjects & objects) != 0;
  }

  /** Returns whether new calls of a plugin must wait. */
  boolean isGated(PluginScope plugin) {
    return gated.contains(plugin) || isAffected(plugin.objectsOnOwnThreads());
  }

  /** Returns the site of a thread's outermost call of a gated plugin, among some calls; or 0. */
  long gatedSite(CallStack stack, int calls) {
    for (long site : stack.sites(calls)) {
      PluginScope plugin = stacks.scopeOf(site);
      if (plugin != null && isGated(plugin)) {
        return site;
      }
    }
    return 0;
  }

  /** Returns whether some of a thread's calls, outermost first, make it work in flight. */
  boolean isInFlight(CallStack stack, int calls) {
    return gatedSite(stack, calls) != 0 || isAffected(stack.objects(calls));
  }

  boolean isInFlight(CallStack stack) {
    HostProcess process = ProcessView.processOf(stack);
    if (process == null || !hold.covers(process)) {
      return isInFlight(stack, Integer.MAX_VALUE);
    }
    // The process answers for its kernels. Terminating it would interrupt its offloaded calls.
    return ProcessView.isOffloading(stack)
        && (excused.contains(process)
            ? gatedSite(stack, Integer.MAX_VALUE) != 0
            : stack.depth() > 0);
  }

  boolean isInFlight(HostProcess process) {
    if (hold.covers(process)) {
      return hold.isActive(process)
          ? !(excused.contains(process) && ProcessView.isEnding(process))
          : isOffloadingBriefly(process);
    }
    return isAffected(process.work().objects())
        && !process.state().isEnded()
        && !excused.contains(process);
  }

  private boolean isOffloadingBriefly(HostProcess process) {
    Blocker<?> wait = process.currentWait();
    return wait != null
        && wait.kind() == Blocker.Kind.OFFLOAD
        && !wait.isOver()
        && !process.state().isEnded()
        && System.nanoTime() - offloadsUntil < 0;
  }

  /** Returns all work in flight. */
  List<WorkItem> scan() {
    List<WorkItem> found = new ArrayList<>();
    for (HostProcess process : hold.select(this::isInFlight)) {
      found.add(new WorkItem(this, process));
    }
    for (CallStack stack : stacks.all()) {
      if (isInFlight(stack)) {
        found.add(new WorkItem(this, stack));
      }
    }
    return found;
  }
}
