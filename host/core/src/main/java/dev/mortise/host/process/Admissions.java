package dev.mortise.host.process;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.mortise.api.process.Scheduler;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Processes that are made and wait to be attached. Those of one scheduler are attached under one
 * hold of its lock, so none runs, and no model time passes, before all are there.
 */
public final class Admissions {
  /** A scheduler, as this class needs it. */
  interface Target {
    /** Attaches processes together. One that is refused ends in ERROR. */
    void admitAll(List<ThreadState.Admission> group);
  }

  @GuardedBy("this")
  private final List<ThreadState.Admission> entries = new ArrayList<>();

  @GuardedBy("this")
  private boolean isOver;

  /** Adds a process. One that comes after {@link #admit} is attached at once. */
  void add(ThreadState.Admission entry) {
    synchronized (this) {
      entries.add(entry);
      if (!isOver) {
        return;
      }
    }
    admit();
  }

  /** Attaches the processes. */
  public void admit() {
    Map<Scheduler, List<ThreadState.Admission>> byScheduler = new LinkedHashMap<>();
    synchronized (this) {
      isOver = true;
      for (ThreadState.Admission entry : entries) {
        byScheduler.computeIfAbsent(entry.scheduler(), unused -> new ArrayList<>()).add(entry);
      }
      entries.clear();
    }
    for (Map.Entry<Scheduler, List<ThreadState.Admission>> group : byScheduler.entrySet()) {
      ((Target) group.getKey()).admitAll(group.getValue());
    }
  }
}
