package dev.mortise.api.process;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Variable;
import java.util.Optional;

/**
 * A process: kernels that take turns under a scheduler. Usable from any thread. Only the host
 * implements this.
 */
public interface PluginProcess extends Variable {
  /** Returns the name that it was given. */
  String name();

  /** Returns its state now. */
  ProcessState state();

  /** Says what it is waiting for, in words. */
  Optional<String> waitingFor();

  /** Returns why it ended as INTERRUPTED or ERROR. */
  Optional<PluginException> failure();

  /** Returns the scheduler to which it is attached. */
  Optional<Scheduler> scheduler();

  /**
   * Makes a running process give up its turn at its next safe point. Its scheduler may run it again
   * at once.
   */
  void suspend();

  /**
   * Ends the process at its next safe point, cutting short any wait. Returns at once. Code that
   * reaches no safe point has its thread interrupted, and then loses its turn.
   */
  void terminate();

  /**
   * Raises an interruption in the process at its next safe point. A wait in progress goes on,
   * unless it is one that notifications end.
   */
  void interrupt(Interruption interruption);

  /**
   * Ends the process's wait for a notification, or its next one; see {@code
   * Context.acceptNotifications}.
   */
  void sendNotification();

  /**
   * Describes a wait for the process to end. Its result is the final state. Joining oneself is
   * FAILURE.
   */
  Awaitable<ProcessState> join();

  /**
   * Describes a wait to own the process, which stands still as LOCKED until the guard is closed.
   * The owner may lock again. The result is empty for oneself and for a process that has ended. A
   * request that would close a cycle of locks raises FAILURE, naming the cycle.
   */
  Awaitable<Optional<Guard>> lock();

  /**
   * Offers a kernel to the process's sequencer, and returns whether it was taken. Raises FAILURE
   * unless the current process is this one or has locked it, and for a kernel that is or was in
   * use.
   */
  boolean attachKernel(Kernel kernel, Parameter... parameters);

  /**
   * Asks the sequencer to give up a kernel that has not begun, and returns whether it did. Raises
   * FAILURE unless the current process is this one or has locked it.
   */
  boolean detachKernel(Kernel kernel, Parameter... parameters);

  /**
   * Returns the sequencer's description of itself. Raises FAILURE unless the current process is
   * this one or has locked it.
   */
  String printSequencer();
}
