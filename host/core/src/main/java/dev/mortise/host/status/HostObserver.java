package dev.mortise.host.status;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import org.jspecify.annotations.Nullable;

/**
 * A listener for what happens in a host, for metrics and traces. Register it with {@code
 * HostBuilder.addObserver}.
 *
 * <p>The host calls it on the thread where each thing happens, often under a scheduler's lock. So
 * it must be thread-safe and quick, and must not call the host. What it throws reaches neither the
 * caller nor other observers, and is reported as a warning the first time.
 *
 * <p>Times are nanoseconds on the clock of the scheduler concerned. Outside any scheduler they are
 * real time since the host started.
 */
public interface HostObserver {
  /**
   * Called when a function has returned or failed. The process is null if the call was made outside
   * one.
   */
  default void onCall(
      String function, @Nullable PluginProcess process, long start, long end, boolean failed) {}

  /**
   * Called when a function, a method of an extension or a framework's work has returned or failed.
   * For a function the host calls the other {@code onCall} as well, so override only one of the
   * two.
   *
   * @since 0.2.0
   */
  default void onCall(CallEvent call) {}

  /**
   * Called when an upgrade has taken effect or been undone, on the thread that made the change.
   *
   * @since 0.2.0
   */
  default void onUpgrade(UpgradeEvent upgrade) {}

  /** Called when a process has changed its state. */
  default void onProcessState(PluginProcess process, ProcessState state, long time) {}

  /**
   * Called when an event has been put in an address's mailbox. The sender is null if the event was
   * sent from outside a process.
   */
  default void onEvent(
      Address destination, Event event, @Nullable PluginProcess sender, long time) {}

  /** Called when a scheduler has recorded the new value of a named variable. */
  default void onVariable(String scheduler, String variable, String value, long time) {}

  /**
   * Called when a scheduler has recorded a value, with a number that tells its variables of one
   * name apart. By default it calls the shorter {@code onVariable}.
   *
   * @since 0.2.0
   */
  default void onVariable(String scheduler, String variable, long number, String value, long time) {
    onVariable(scheduler, variable, value, time);
  }
}
