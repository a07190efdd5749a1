package dev.mortise.host.process;

import dev.mortise.api.process.ProcessState;
import dev.mortise.host.call.PluginScope;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Holds still, and ends, the processes that cannot outlive some plugins. */
public final class Eviction {
  private static final Duration PATIENCE = Duration.ofSeconds(1);
  private static final long POLL = TimeUnit.MICROSECONDS.toNanos(200);

  private final Processes processes;
  private final Predicate<HostProcess> affected;
  private final Set<HostProcess> frozen = new LinkedHashSet<>();

  Eviction(Processes processes, Predicate<HostProcess> affected) {
    this.processes = processes;
    this.affected = affected;
  }

  public static Eviction ofAll(Processes processes) {
    return new Eviction(processes, process -> true);
  }

  public static Eviction of(Processes processes, Set<PluginScope> plugins) {
    return new Eviction(
        processes, process -> belongsTo(process, plugins) || isServedBy(process, plugins));
  }

  /**
   * Returns, for each of the plugins whose scheduler or sequencer serves a process that would
   * otherwise live on, a sentence that says so.
   */
  public static Map<PluginScope, String> servingOthers(
      Processes processes, Set<PluginScope> plugins) {
    Map<PluginScope, String> serving = new LinkedHashMap<>();
    for (HostProcess process : processes.select(live -> !live.turn.isEnding())) {
      DefinedScheduler scheduler = process.turn.lane().scheduler;
      DefinedSequencer sequencer = process.kernels.sequencer();
      if (scheduler != null && plugins.contains(scheduler.scope)) {
        serving.putIfAbsent(scheduler.scope, process + " is attached to its " + scheduler);
      } else if (sequencer != null
          && plugins.contains(sequencer.scope())
          && !belongsTo(process, plugins)) {
        serving.putIfAbsent(sequencer.scope(), process + " uses its sequencer " + sequencer.name());
      }
    }
    return serving;
  }

  private static boolean belongsTo(HostProcess process, Set<PluginScope> plugins) {
    return plugins.contains(process.owner) || process.kernels.hasCodeOf(plugins);
  }

  private static boolean isServedBy(HostProcess process, Set<PluginScope> plugins) {
    DefinedScheduler scheduler = process.turn.lane().scheduler;
    DefinedSequencer sequencer = process.kernels.sequencer();
    return (scheduler != null && plugins.contains(scheduler.scope))
        || (sequencer != null && plugins.contains(sequencer.scope()));
  }

  /** Holds the processes still. Returns one that reached no safe point in time. */
  public Optional<String> freeze(Duration limit) {
    long start = System.nanoTime();
    while (true) {
      List<HostProcess> fresh =
          processes.select(process -> affected.test(process) && !frozen.contains(process));
      for (HostProcess process : fresh) {
        frozen.add(process);
        process.turn.post(() -> process.turn.freeze(true));
      }
      HostProcess running =
          await(frozen, process -> process.state() != ProcessState.RUNNING, start, limit);
      if (running != null) {
        return Optional.of(running + " has reached no safe point");
      }
      if (fresh.isEmpty()) {
        return Optional.empty();
      }
    }
  }

  public void thaw() {
    for (HostProcess process : frozen) {
      process.turn.post(() -> process.turn.freeze(false));
    }
    frozen.clear();
  }

  /** Ends the processes. One that will not end has its thread interrupted, and is then reported. */
  public void terminate() {
    Set<HostProcess> stuck = new HashSet<>();
    while (true) {
      List<HostProcess> ending =
          processes.select(process -> affected.test(process) && !stuck.contains(process));
      if (ending.isEmpty()) {
        return;
      }
      terminateTogether(ending);
      if (!awaitEnds(ending)) {
        for (HostProcess process : ending) {
          process.turn.post(() -> process.turn.lane().turns.forceUnwinding());
        }
      }
      if (!awaitEnds(ending)) {
        for (HostProcess process : ending) {
          ThreadKernel kernel = process.kernels.threadToUnwind();
          if (kernel != null) {
            kernel.interruptThread();
          }
        }
        awaitEnds(ending);
      }
      for (HostProcess process : ending) {
        if (processes.live().contains(process)) {
          stuck.add(process);
          processes.warnings.warn(
              process + " was terminated but reaches no safe point; it is left behind", null);
        }
      }
    }
  }

  /** Under one hold of each lane's lock, so that none of them sees another end and acts on it. */
  private static void terminateTogether(List<HostProcess> ending) {
    Map<SchedulerRuntime, List<HostProcess>> byLane = new LinkedHashMap<>();
    for (HostProcess process : ending) {
      byLane.computeIfAbsent(process.turn.lane(), unused -> new ArrayList<>()).add(process);
    }
    byLane.forEach((lane, group) -> lane.post(() -> group.forEach(HostProcess::terminate)));
  }

  /** Waits for as long as processes keep ending. */
  private boolean awaitEnds(List<HostProcess> ending) {
    long left = ending.size();
    while (await(
            ending, process -> !processes.live().contains(process), System.nanoTime(), PATIENCE)
        != null) {
      long before = left;
      left = ending.stream().filter(processes.live()::contains).count();
      if (left == before) {
        return false;
      }
    }
    return true;
  }

  private static @Nullable HostProcess await(
      Collection<HostProcess> all, Predicate<HostProcess> condition, long start, Duration limit) {
    for (HostProcess process : all) {
      while (!condition.test(process)) {
        if (System.nanoTime() - start > TimeUnit.NANOSECONDS.convert(limit)) {
          return process;
        }
        LockSupport.parkNanos(POLL);
      }
    }
    return null;
  }
}
