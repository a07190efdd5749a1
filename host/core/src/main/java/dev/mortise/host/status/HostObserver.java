package dev.mortise.host.status;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import org.jspecify.annotations.Nullable;

/**
 * Hears what happens in a host, for traces and counts. It is called on the thread where each thing
 * happens, often under a scheduler's lock: be quick, and call nothing in the host. What it throws
 * reaches neither the caller nor other observers, and is reported as a warning the first time.
 *
 * <p>Times are nanoseconds on the clock of the scheduler concerned, and outside any scheduler wall
 * time since the host started.
 */
public interface HostObserver {
  /** A function has returned or failed; {@code process} is null outside a process. */
  default void onCall(
      String function, @Nullable PluginProcess process, long start, long end, boolean failed) {}

  /**
   * A function, or a method of an extension, has returned or failed. For a function the host calls
   * the other {@code onCall} as well, so override only one of the two.
   *
   * @since 0.2.0
   */
  default void onCall(CallEvent call) {}

  /**
   * An upgrade has been committed or undone. This is called on the thread that made the change.
   *
   * @since 0.2.0
   */
  default void onUpgrade(UpgradeEvent upgrade) {}

  /** A process has changed its state. */
  default void onProcessState(PluginProcess process, ProcessState state, long time) {}

  /** An event has been put in an address's box; {@code sender} is null outside a process. */
  default void onEvent(
      Address destination, Event event, @Nullable PluginProcess sender, long time) {}

  /** A scheduler has recorded a named variable's new value. */
  default void onVariable(String scheduler, String variable, String value, long time) {}

  /**
   * The same, with a {@code number} that tells a scheduler's variables of one name apart. The host
   * calls this method, which by default calls the shorter one.
   */
  default void onVariable(String scheduler, String variable, long number, String value, long time) {
    onVariable(scheduler, variable, value, time);
  }
}
