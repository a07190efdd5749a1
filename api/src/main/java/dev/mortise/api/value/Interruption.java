package dev.mortise.api.value;

import java.util.List;

/**
 * The error code of a {@link PluginException}. It passes between plugins unchanged, so callers can
 * tell failures apart without sharing an exception class. Two codes with one name are equal. It has
 * nothing to do with {@link Thread#interrupt}.
 *
 * @param name a built-in name, or {@code plugin.entry} for a code that a plugin defines
 */
public record Interruption(String name) {
  private static final List<String> BUILT_IN =
      List.of("FAILURE", "NUMERIC", "DEVICE", "SECURITY", "TERMINATE", "INVALID_TIME", "NOT_READY");

  /** The general code: a wrong call, or any exception that is not a {@link PluginException}. */
  public static final Interruption FAILURE = new Interruption("FAILURE");

  /** For plugins to throw on an arithmetic error. */
  public static final Interruption NUMERIC = new Interruption("NUMERIC");

  /** For plugins to throw when input or output fails. */
  public static final Interruption DEVICE = new Interruption("DEVICE");

  /** For plugins to throw when they deny access. */
  public static final Interruption SECURITY = new Interruption("SECURITY");

  /** A process was terminated before it had a result. */
  public static final Interruption TERMINATE = new Interruption("TERMINATE");

  /** A time overflowed, or is not in the future. */
  public static final Interruption INVALID_TIME = new Interruption("INVALID_TIME");

  /** A simulated clock was asked to move past something that had to happen first. */
  public static final Interruption NOT_READY = new Interruption("NOT_READY");

  /**
   * Creates the code of that name.
   *
   * @throws PluginException FAILURE if the name is neither built in nor of the form {@code
   *     plugin.entry}
   */
  public Interruption {
    if (name.indexOf('.') >= 0) {
      name = EntryPoint.parse(name).toString();
    } else if (!BUILT_IN.contains(name)) {
      throw new PluginException(
          "'" + name + "' is not an interruption: write plugin.entry or one of " + BUILT_IN);
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
