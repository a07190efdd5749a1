package dev.mortise.host.drain;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.ProcessState;
import dev.mortise.host.call.CallStack;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.process.HostProcess;
import dev.mortise.host.process.ProcessView;
import dev.mortise.host.wait.Blocker;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One piece of work in flight: a thread's calls, or a process that cannot be stopped yet. It reads
 * other threads' state, so all but {@link #isOver} is a best effort.
 */
final class WorkItem {
  private final Departure departure;

  /** Null for a process. */
  private final @Nullable CallStack calls;

  private final @Nullable HostProcess process;

  /** A call that has been let in, while its frame is still off the stack. */
  private final @Nullable HeldCall entering;

  WorkItem(Departure departure, HostProcess process) {
    this(departure, null, process, null);
  }

  WorkItem(Departure departure, CallStack calls) {
    this(departure, calls, ProcessView.processOf(calls), null);
  }

  WorkItem(Departure departure, HeldCall admitted) {
    this(departure, admitted.entry().stack(), admitted.process(), admitted);
  }

  private WorkItem(
      Departure departure,
      @Nullable CallStack calls,
      @Nullable HostProcess process,
      @Nullable HeldCall entering) {
    this.departure = departure;
    this.calls = calls;
    this.process = process;
    this.entering = entering;
  }

  private boolean isEntering() {
    return entering != null && !entering.isClosed();
  }

  boolean isInGatedCall() {
    return isEntering() || entrySite() != 0;
  }

  boolean isOver() {
    if (isEntering()) {
      return false;
    }
    return !(calls != null
        ? departure.isInFlight(calls)
        : departure.isInFlight(requireNonNull(process)));
  }

  boolean isProcess() {
    return calls == null;
  }

  boolean isOfGuardedProcess() {
    return process != null && process.work().isGuarded();
  }

  /** Returns the process that does the work, if one does. */
  @Nullable HostProcess process() {
    return process;
  }

  /** Returns what stands for this work when it sends events. */
  Object sender() {
    return process != null ? process : requireNonNull(calls);
  }

  boolean isSchedulerCallback() {
    return calls != null && ProcessView.isInSchedulerCallback(calls);
  }

  /** Returns the host's wait that the work is in. */
  @Nullable Blocker<?> currentWait() {
    Blocker<?> wait = process == null ? null : process.currentWait();
    return wait == null || wait.isOver() ? null : wait;
  }

  /** Returns the threads on which the work runs: its own, and that of its offloaded work. */
  List<CallStack> stacks() {
    return Stream.of(
            calls != null || process == null ? calls : ProcessView.stackOf(process),
            process == null ? null : ProcessView.offloadOf(process))
        .filter(Objects::nonNull)
        .toList();
  }

  /** Returns whether the work seems to wait for somebody else, rather than to compute or sleep. */
  boolean isBlocked() {
    Blocker<?> wait = currentWait();
    if (isEntering()) {
      return false;
    }
    if (wait != null && wait.kind() != Blocker.Kind.OFFLOAD) {
      return wait.kind() != Blocker.Kind.SLEEP;
    }
    if (process == null) {
      return ProcessView.isBlocked(requireNonNull(calls).thread());
    }
    CallStack running =
        wait != null ? ProcessView.offloadOf(process) : ProcessView.stackOf(process);
    boolean isBetweenTurns =
        wait == null && process.state() != ProcessState.RUNNING && process.waitingFor().isEmpty();
    return running != null && !isBetweenTurns && ProcessView.isBlocked(running.thread());
  }

  /** Returns the plugins that the work belongs to or is inside. */
  Set<PluginScope> plugins() {
    Set<PluginScope> plugins = new HashSet<>();
    if (process != null) {
      plugins.add(process.work().owner());
    }
    for (CallStack stack : stacks()) {
      for (long site : stack.sites()) {
        plugins.add(departure.stacks().scopeOf(site));
      }
    }
    plugins.removeIf(plugin -> plugin == null || plugin.isApplication());
    return plugins;
  }

  /** Returns the site of the call by which the work came to a gated plugin; or 0. */
  long entrySite() {
    return calls == null ? 0 : departure.gatedSite(calls, Integer.MAX_VALUE);
  }

  Obstacle asObstacle() {
    return new Obstacle(
        calls != null
            ? departure.stacks().scopeOf(entrySite())
            : requireNonNull(process).work().owner(),
        toString());
  }

  @Override
  public String toString() {
    String who =
        process == null
            ? "thread '" + requireNonNull(calls).thread().getName() + "'"
            : calls == null ? process.toString() : "process '" + process.name() + "'";
    List<String> chain = new ArrayList<>();
    stacks().forEach(stack -> chain.addAll(departure.stacks().chain(stack)));
    if (calls != null && calls.depth() == 0 && !chain.isEmpty()) {
      return who + " still has a guard of " + String.join(", ", chain) + " from holdUpgrades";
    }
    if (!chain.isEmpty()) {
      boolean onlyHolds = calls != null && entrySite() == 0 && !ProcessView.isOffloading(calls);
      return who
          + " is still in "
          + String.join(" > ", chain)
          + (onlyHolds ? ", and has been given a value or structure of the old version" : "");
    }
    if (process == null) {
      // Its stack has been read again since the scan.
      return who + " has only just ended its call";
    }
    String waiting = process.waitingFor().map(what -> ", and waits for " + what).orElse("");
    if (process.work().isGuarded()) {
      return who + " still has a guard from holdUpgrades" + waiting;
    }
    return waiting.isEmpty() && process.state() == ProcessState.RUNNING
        ? who + " has reached no safe point"
        : who + " has not come to rest" + waiting;
  }
}
