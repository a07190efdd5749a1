package dev.mortise.api.process;

import dev.mortise.api.function.Caller;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Variable;

/** A scheduler, seen from outside. Usable from any thread. Only the host implements this. */
public interface Scheduler extends Variable {
  /** Returns its entry point. */
  String name();

  /**
   * Offers a process, and returns whether it was taken; false too if it has a scheduler already. A
   * blocking kernel that attaches its own process goes on when this scheduler runs it.
   *
   * @throws PluginException FAILURE outside a process, or unless the current process is that
   *     process or has locked it
   */
  boolean attach(Caller caller, PluginProcess process, Parameter... parameters);

  /**
   * Asks the scheduler to give up a process, and returns whether it did; false too if it does not
   * have it. A process that detaches itself must attach again before its next wait. A timeout in
   * progress keeps the time that it has left.
   *
   * @throws PluginException FAILURE outside a process, or unless the current process is that
   *     process or has locked it
   */
  boolean detach(Caller caller, PluginProcess process, Parameter... parameters);

  /** Notifies the scheduler, and returns whether it processed the notification. */
  boolean sendNotification(Parameter... parameters);

  /** Returns the scheduler's description of itself; what its callback throws is raised here. */
  String print();

  /**
   * Returns the scheduler's policy, which must guard itself against the caller's thread; FAILURE if
   * it is of another type.
   */
  <T> T policy(Class<T> type);
}
