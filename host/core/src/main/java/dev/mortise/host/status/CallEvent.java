package dev.mortise.host.status;

import dev.mortise.api.process.PluginProcess;
import java.util.Optional;

/**
 * A call that has returned or failed, as a {@link HostObserver} sees it. Its failure and its
 * process can keep a plugin's classes in memory, so copy what you need and do not keep the event.
 * Only the host implements this.
 *
 * @since 0.2.0
 */
public interface CallEvent {
  /** What was called. */
  enum Kind {
    /** A function, whether by name, by handle or through a bound interface. */
    FUNCTION,
    /** A method of an extension of an interface. */
    EXTENSION,
    /** Work that a framework has begun, such as a request. The framework gives the name. */
    FRAMEWORK
  }

  /** Returns what was called. */
  Kind kind();

  /**
   * Returns a function's {@code plugin.entry}, or an extension's interface and method, as in {@code
   * java.lang.Runnable.run}.
   */
  String name();

  /** Returns the name of the plugin that served the call. */
  String plugin();

  /** Returns the version that served the call; empty if the plugin has none. */
  Optional<String> version();

  /** Returns the process in which the call was made; empty outside a process. */
  Optional<PluginProcess> process();

  /**
   * Returns how deeply the call was nested. It is greater than the depth of its caller on the same
   * thread. In simulated time nested calls can have equal times, so only this tells them apart.
   */
  int depth();

  /**
   * Returns when the call began, in nanoseconds on the clock that {@link HostObserver} describes.
   */
  long start();

  /** Returns when the call ended, on the same clock. */
  long end();

  /** Returns what the call throws to its caller; empty if it returned. */
  Optional<Throwable> failure();
}
