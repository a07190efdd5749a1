package dev.mortise.host.process;

import dev.mortise.host.call.PluginScope;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/** Ends the processes that cannot outlive some plugins. */
public final class Eviction {
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(1);
  private static final long POLL = TimeUnit.MICROSECONDS.toNanos(200);

  /** Long enough for the {@link TurnWatchdog} to interrupt a {@code finally} block. */
  private static final int TRIES = 3;

  private final Processes processes;
  private final Predicate<HostProcess> affected;

  private Eviction(Processes processes, Predicate<HostProcess> affected) {
    this.processes = processes;
    this.affected = affected;
  }

  public static Eviction ofAll(Processes processes) {
    return new Eviction(processes, process -> true);
  }

  public static Eviction ofAutoTerminated(Processes processes) {
    return new Eviction(processes, process -> !process.keepsRunAlive());
  }

  public static Eviction of(Processes processes, Set<PluginScope> plugins) {
    return new Eviction(processes, process -> dependsOn(process, plugins));
  }

  /**
   * Returns, for each of the plugins whose scheduler or sequencer serves a process that would
   * otherwise live on, a sentence that says so.
   */
  public static Map<PluginScope, String> servingOthers(
      Processes processes, Set<PluginScope> plugins) {
    Map<PluginScope, String> serving = new LinkedHashMap<>();
    for (HostProcess process : processes.select(live -> !live.scheduling().isEnding())) {
      SchedulerRuntime runtime = process.scheduling().runtime();
      PluginScope scheduler = runtime.scope();
      DefinedSequencer sequencer = process.kernels().sequencer();
      if (scheduler != null && plugins.contains(scheduler)) {
        serving.putIfAbsent(scheduler, process + " is attached to its scheduler " + runtime.name());
      } else if (sequencer != null
          && plugins.contains(sequencer.scope())
          && !belongsTo(process, plugins)) {
        serving.putIfAbsent(sequencer.scope(), process + " uses its sequencer " + sequencer.name());
      }
    }
    return serving;
  }

  /** Returns whether a process runs code of the plugins: a kernel, a scheduler or a sequencer. */
  static boolean dependsOn(HostProcess process, Set<PluginScope> plugins) {
    PluginScope scheduler = process.scheduling().runtime().scope();
    DefinedSequencer sequencer = process.kernels().sequencer();
    return belongsTo(process, plugins)
        || (scheduler != null && plugins.contains(scheduler))
        || (sequencer != null && plugins.contains(sequencer.scope()));
  }

  private static boolean belongsTo(HostProcess process, Set<PluginScope> plugins) {
    return plugins.contains(process.work().owner()) || process.kernels().hasCodeOf(plugins);
  }

  /** Ends the processes. One that will not end is reported, and left behind. */
  public void terminate() {

    while (true) {
      List<HostProcess> ending =
          processes.select(process -> affected.test(process) && !process.isLeftBehind());
      if (ending.isEmpty()) {
        return;
      }
      Map<SchedulerRuntime, List<HostProcess>> byRuntime = new LinkedHashMap<>();
      for (HostProcess process : ending) {
        byRuntime
            .computeIfAbsent(process.scheduling().runtime(), unused -> new ArrayList<>())
            .add(process);
      }
      // Under one hold of each lock, so that none of them sees another end and acts on it.
      byRuntime.forEach(
          (runtime, group) -> runtime.post(() -> group.forEach(HostProcess::terminate)));
      Deque<HostProcess> left = new ArrayDeque<>(ending);
      for (int i = 0; i < TRIES && !awaitEnds(left); i++) {
        byRuntime.keySet().forEach(Eviction::forceUnwinding);
      }
      for (HostProcess process : left) {
        process.leaveBehind();
        processes
            .warnings()
            .warn(process + " was terminated but reaches no safe point; it is left behind", null);
      }
    }
  }

  private static void forceUnwinding(SchedulerRuntime runtime) {
    runtime.lock.lock(runtime.currentThread());
    try {
      runtime.turns().forceUnwinding();
    } finally {
      runtime.lock.unlock();
    }
  }

  /** Removes processes as they end, for as long as they keep ending. Returns whether all have. */
  private boolean awaitEnds(Deque<HostProcess> left) {
    long progressAt = System.nanoTime();
    while (!left.isEmpty()) {
      if (!processes.isLive(left.element())) {
        left.remove();
        progressAt = System.nanoTime();
      } else if (System.nanoTime() - progressAt < PATIENCE) {
        LockSupport.parkNanos(POLL);
      } else if (left.removeIf(process -> !processes.isLive(process))) {
        progressAt = System.nanoTime();
      } else {
        return false;
      }
    }
    return true;
  }
}
