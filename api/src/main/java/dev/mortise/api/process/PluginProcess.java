package dev.mortise.api.process;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Variable;
import java.util.Optional;

/**
 * A background task that the host runs, much like a thread. Start one with {@code Context.spawn}.
 * Its methods can be called from any thread. Only the host implements this.
 */
public interface PluginProcess extends Variable {
  /** Returns the name that it was given. */
  String name();

  /** Returns its state now. */
  ProcessState state();

  /** Describes what it is waiting for, for a person to read; empty if it is not waiting. */
  Optional<String> waitingFor();

  /** Returns the exception that ended it as INTERRUPTED or ERROR; otherwise empty. */
  Optional<PluginException> failure();

  /** Returns the scheduler to which it is attached. */
  Optional<Scheduler> scheduler();

  /**
   * Makes a running process give up its turn at its next safe point. Its scheduler may run it again
   * at once.
   */
  void suspend();

  /**
   * Asks the process to end at its next safe point, cutting short any wait, and returns at once. If
   * its code reaches no safe point, the host interrupts its thread, and later lets other processes
   * run without it.
   */
  void terminate();

  /**
   * Makes the process throw a {@link PluginException} with this code at its next safe point. It
   * does not interrupt the thread. A wait in progress goes on, unless it is one that notifications
   * end.
   */
  void interrupt(Interruption interruption);

  /**
   * Wakes the process from {@code Context.notification}. If it is not in such a wait, its next one
   * ends at once. See also {@code Context.acceptNotifications}.
   */
  void sendNotification();

  /**
   * Returns a wait for the process to end. Its result is the final state. The wait fails with
   * FAILURE if a process joins itself.
   */
  Awaitable<ProcessState> join();

  /**
   * Returns a wait for control of the process, which is needed to change its scheduler or kernels.
   * The process is paused, as LOCKED, until the guard is closed. The holder may lock it again.
   *
   * <p>The result is empty if the process is the waiter itself, or has ended. If the lock would
   * deadlock, the wait fails with FAILURE and names the cycle.
   */
  Awaitable<Optional<Guard>> lock();

  /**
   * Offers a kernel to the process's sequencer, and returns whether that took it.
   *
   * @throws PluginException FAILURE unless the current process is this one or has locked it, or if
   *     the kernel has been used before
   */
  boolean attachKernel(Kernel kernel, Parameter... parameters);

  /**
   * Asks the sequencer to give up a kernel that has not begun, and returns whether it did.
   *
   * @throws PluginException FAILURE unless the current process is this one or has locked it
   */
  boolean detachKernel(Kernel kernel, Parameter... parameters);

  /**
   * Returns the sequencer's description of its state.
   *
   * @throws PluginException FAILURE unless the current process is this one or has locked it
   */
  String printSequencer();
}
