package dev.mortise.api.process;

import dev.mortise.api.function.Caller;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Variable;

/**
 * A running scheduler, which decides when its processes run. To write one, implement {@link
 * SchedulerPolicy}. Its methods can be called from any thread. Only the host implements this.
 */
public interface Scheduler extends Variable {
  /** Returns its name, as {@code plugin.entry}. */
  String name();

  /**
   * Offers a process to this scheduler. A blocking kernel that attaches its own process goes on
   * when this scheduler runs it.
   *
   * @param caller the context at hand; it has no effect, as {@link Caller} explains
   * @return false if the scheduler refuses, or the process already has one
   * @throws PluginException FAILURE outside a process, or unless the current process is that
   *     process or has locked it
   */
  boolean attach(Caller caller, PluginProcess process, Parameter... parameters);

  /**
   * Asks this scheduler to give up a process. A process that detaches itself must attach again
   * before its next wait. A timeout in progress keeps the time that it has left.
   *
   * @param caller the context at hand; it has no effect, as {@link Caller} explains
   * @return false if the scheduler refuses, or does not have the process
   * @throws PluginException FAILURE outside a process, or unless the current process is that
   *     process or has locked it
   */
  boolean detach(Caller caller, PluginProcess process, Parameter... parameters);

  /**
   * Passes a message to {@link SchedulerPolicy#onNotification}, and returns whether the policy
   * handled it.
   */
  boolean sendNotification(Parameter... parameters);

  /**
   * Returns the scheduler's description of its state.
   *
   * @throws PluginException if {@link SchedulerPolicy#print} throws
   */
  String print();

  /**
   * Returns the object that implements this scheduler. The host does not synchronize calls of it
   * with its callbacks.
   *
   * @throws PluginException FAILURE if the policy is not of that type
   */
  <T> T policy(Class<T> type);
}
