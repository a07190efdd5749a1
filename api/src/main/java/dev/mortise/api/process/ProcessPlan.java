package dev.mortise.api.process;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;

/**
 * A builder of a process, from {@code Context.newProcess}. Not thread-safe. Only the host
 * implements this.
 */
public interface ProcessPlan {
  /**
   * Adds code to run, with parameters for the sequencer. The default sequencer takes only one
   * kernel.
   */
  ProcessPlan kernel(Kernel kernel, Parameter... parameters);

  /** Chooses a sequencer by name, such as {@code run.queue}, for a process with several kernels. */
  ProcessPlan sequencer(String name);

  /**
   * Chooses the scheduler, with parameters for it. The default is the current one, or else the
   * host's default.
   *
   * @throws PluginException FAILURE if the scheduler is not one of the host's
   */
  ProcessPlan scheduler(Scheduler scheduler, Parameter... parameters);

  /**
   * Makes the process like a daemon thread: it is terminated when a run's other processes have
   * ended.
   */
  ProcessPlan autoTerminated();

  /**
   * Creates the process, and hands it to its scheduler.
   *
   * @throws PluginException FAILURE if the sequencer or the scheduler is missing or refuses
   */
  PluginProcess start();

  /**
   * Creates the process with no scheduler, so that it does not run yet. Either lock it and pass it
   * to {@link Scheduler#attach}, or terminate it.
   *
   * @throws PluginException FAILURE if the sequencer is missing or refuses
   */
  PluginProcess create();
}
