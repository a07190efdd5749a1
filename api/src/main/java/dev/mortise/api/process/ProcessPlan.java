package dev.mortise.api.process;

import dev.mortise.api.value.Parameter;

/** Describes a process before it exists. Not thread-safe. Only the host implements this. */
public interface ProcessPlan {
  /** Adds a kernel, with parameters for the sequencer. The default sequencer takes one. */
  ProcessPlan kernel(Kernel kernel, Parameter... parameters);

  /** Chooses a sequencer by name. */
  ProcessPlan sequencer(String name);

  /**
   * Chooses the scheduler, with parameters for it. The default is the current one, or else the
   * host's default.
   */
  ProcessPlan scheduler(Scheduler scheduler, Parameter... parameters);

  /**
   * Makes a process that keeps no run alive: it is terminated when a run's other processes have
   * ended.
   */
  ProcessPlan autoTerminated();

  /**
   * Makes the process and attaches it; raises FAILURE if the sequencer or the scheduler refuses.
   */
  PluginProcess start();

  /** Makes the process with no scheduler. Lock it and attach it, or terminate it. */
  PluginProcess create();
}
