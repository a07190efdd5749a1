package dev.mortise.host.process;

import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Processes that are made and wait to be attached. Those of one scheduler are attached under one
 * hold of its lock, so none runs, and no model time passes, before all are there.
 */
public final class Admissions {
  private record Entry(
      HostProcess process, DefinedScheduler scheduler, List<Parameter> parameters) {}

  private final List<Entry> entries = new ArrayList<>();

  synchronized void add(
      HostProcess process, DefinedScheduler scheduler, List<Parameter> parameters) {
    entries.add(new Entry(process, scheduler, parameters));
  }

  /** Attaches the processes. One that is refused ends in ERROR. */
  public void admit() {
    Map<DefinedScheduler, List<Entry>> byScheduler = new LinkedHashMap<>();
    synchronized (this) {
      for (Entry entry : entries) {
        byScheduler.computeIfAbsent(entry.scheduler(), unused -> new ArrayList<>()).add(entry);
      }
      entries.clear();
    }
    for (Map.Entry<DefinedScheduler, List<Entry>> group : byScheduler.entrySet()) {
      admit(group.getKey(), group.getValue());
    }
  }

  private static void admit(DefinedScheduler scheduler, List<Entry> group) {
    try {
      scheduler.locked(
          lane -> {
            for (Entry entry : group) {
              if (!scheduler.admitLocked(lane, entry.process(), entry.parameters())) {
                fail(entry.process(), new PluginException(scheduler + " refused it"));
              }
            }
            return true;
          });
    } catch (PluginException e) {
      group.forEach(entry -> fail(entry.process(), e));
    }
  }

  private static void fail(HostProcess process, PluginException why) {
    if (process.turn.lane().scheduler == null) {
      process.turn.post(() -> process.turn.abort(ProcessState.ERROR, why));
    }
  }
}
