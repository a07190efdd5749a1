package dev.mortise.host.drain;

import dev.mortise.host.call.CallStack;
import dev.mortise.host.call.Gate;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Termination;
import dev.mortise.host.process.HostProcess;
import dev.mortise.host.process.ProcessView;
import dev.mortise.host.process.Processes;
import java.util.Collection;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The gate of one change of plugins. A caller decides for itself only where it is part of work that
 * the change waits for. All others queue up for the upgrade's thread. There is no lock.
 */
final class UpgradeGate implements Gate {
  private final Processes processes;
  private final Departure departure;
  private final Thread owner = Thread.currentThread();
  private final Queue<HeldCall> arrivals = new ConcurrentLinkedQueue<>();
  private final Map<Object, Object> lastSent = new ConcurrentHashMap<>();
  private final Set<PluginScope> newcomers = ConcurrentHashMap.newKeySet();
  private final Set<PluginScope> handedOver = ConcurrentHashMap.newKeySet();

  /** Whether the wait for work in flight is over. Callers push their frame before they read it. */
  private volatile boolean sealed;

  private volatile boolean open;

  /** The old version whose {@code handOver} or {@code stop} is running. */
  private volatile @Nullable PluginScope inCallback;

  UpgradeGate(Processes processes, Departure departure) {
    this.processes = processes;
    this.departure = departure;
  }

  @Override
  public @Nullable Ticket check(Entry entry) {
    CallStack stack = entry.stack();
    HostProcess process = ProcessView.processOf(stack);
    if (open || stack.isInLifecycle() || stack.thread() == owner) {
      return null;
    }
    if (process != null && departure.hold().covers(process)) {
      return checkLeaving(entry, process);
    }
    if (!(departure.isGated(entry.callee()) || entersNewcomer(entry))
        || (sealed ? passesSealed(entry) : passesWhileDraining(entry, process))) {
      return null;
    }
    return hold(entry);
  }

  /** A shared extension can lead anybody to a new version, which may yet fail. */
  private boolean entersNewcomer(Entry entry) {
    return entry.caller() != null && newcomers.contains(entry.callee());
  }

  /** A process of a leaving plugin is stopped by its scheduler, and here only between two calls. */
  private @Nullable Ticket checkLeaving(Entry entry, HostProcess process) {
    if (!ProcessView.isOffloading(entry.stack())) {
      if (process.work().isCall(entry.depth())) {
        return null;
      }
      processes.current().checkStack();
      return () -> !departure.hold().stopBeforeCall();
    }
    if (!sealed && (entry.depth() > 0 || departure.isInFlight(process))) {
      return null;
    }
    HeldCall call = hold(entry);
    return new Ticket() {
      @Override
      public boolean await() {
        boolean admitted = call.await();
        if (!admitted && departure.hold().covers(process)) {
          // The process is about to be terminated, which would interrupt the call.
          throw new Termination();
        }
        return admitted;
      }

      @Override
      public void close() {
        call.close();
      }
    };
  }

  private boolean passesWhileDraining(Entry entry, @Nullable HostProcess process) {
    // Callbacks and finally blocks cannot give up their turn, and are short.
    return entry.stack().isInCallback()
        || departure.isInFlight(entry.stack(), entry.depth())
        || (process != null && (ProcessView.isEnding(process) || departure.isInFlight(process)));
  }

  private boolean passesSealed(Entry entry) {
    PluginScope origin = processes.stacks().scopeOf(entry.stack().origin());
    return (origin != null && newcomers.contains(origin))
        || (entry.caller() != null && newcomers.contains(entry.caller()))
        || (!handedOver.contains(entry.callee())
            && (departure.gatedSite(entry.stack(), entry.depth()) != 0
                || (helpsCallback(entry, origin) && entry.callee() != inCallback)));
  }

  /**
   * Returns whether a call may be one that the running {@code handOver} or {@code stop} waits for.
   */
  boolean helpsCallback(Entry entry, @Nullable PluginScope origin) {
    PluginScope running = inCallback;
    return running != null && (entry.caller() == running || origin == running);
  }

  private HeldCall hold(Entry entry) {
    processes.current().checkStack();
    return new HeldCall(entry, processes, this::enqueue);
  }

  /**
   * Adds before it reads the flag, and {@link #open} does the reverse, so no call is left behind.
   */
  private void enqueue(HeldCall call) {
    arrivals.add(call);
    if (open) {
      call.release();
    } else {
      LockSupport.unpark(owner);
    }
  }

  /**
   * Wakes the upgrade when a thread's work in flight has ended. A thread may miss a gate that has
   * only just closed, and other work ends unannounced, so the upgrade also polls.
   */
  @Override
  public void left(PluginScope callee, CallStack stack) {
    try {
      if (!sealed && departure.isGated(callee) && !departure.isInFlight(stack)) {
        HostProcess process = ProcessView.processOf(stack);
        if (process == null || !departure.isInFlight(process)) {
          LockSupport.unpark(owner);
        }
      }
    } catch (StackOverflowError e) {
      // The call has succeeded, and must not fail for this.
    }
  }

  @Override
  public void sentTo(Object mailbox) {
    if (!sealed) {
      CallStack stack = processes.stacks().current();
      HostProcess process = ProcessView.processOf(stack);
      if (stack.depth() > 0 || process != null) {
        lastSent.put(process != null ? process : stack, mailbox);
      }
    }
  }

  Map<Object, Object> lastSent() {
    return lastSent;
  }

  boolean hasArrivals() {
    return !arrivals.isEmpty();
  }

  void takeArrivals(Collection<HeldCall> into) {
    for (HeldCall call = arrivals.poll(); call != null; call = arrivals.poll()) {
      into.add(call);
    }
  }

  void setSealed(boolean isSealed) {
    sealed = isSealed;
  }

  void addNewcomer(PluginScope scope) {
    newcomers.add(scope);
  }

  void setInCallback(@Nullable PluginScope old) {
    inCallback = old;
  }

  /** Returns whether the running callback is a {@code handOver}, and not a {@code stop}. */
  boolean isHandingOver() {
    PluginScope running = inCallback;
    return running != null && !handedOver.contains(running);
  }

  void setHandedOver(PluginScope old) {
    handedOver.add(old);
  }

  boolean hasHandedOver(PluginScope old) {
    return handedOver.contains(old);
  }

  void open() {
    open = true;
  }
}
