package dev.mortise.run;

import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;

/** Ready processes in order of arrival, with constant work to add, remove or take one. */
final class ReadyLine {
  private final Set<PluginProcess> ready = new LinkedHashSet<>();

  /** Keeps a process in line exactly while it is SUSPENDED. */
  void update(PluginProcess process, ProcessState state) {
    if (state == ProcessState.SUSPENDED) {
      ready.add(process);
    } else {
      remove(process);
    }
  }

  void remove(PluginProcess process) {
    if (!ready.isEmpty()) {
      ready.remove(process);
    }
  }

  boolean isEmpty() {
    return ready.isEmpty();
  }

  PluginProcess take() {
    Iterator<PluginProcess> line = ready.iterator();
    PluginProcess first = line.next();
    line.remove();
    return first;
  }

  @Override
  public String toString() {
    return ready.stream().map(PluginProcess::name).toList().toString();
  }
}
