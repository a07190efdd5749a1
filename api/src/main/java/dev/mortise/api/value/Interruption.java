package dev.mortise.api.value;

import java.util.List;

/**
 * The kind of a failure. It crosses plugins unchanged, so callers can tell failures apart with no
 * shared exception class. Two interruptions of one name are equal.
 *
 * @param name a built-in name, or the entry point of an interruption that a plugin defines
 */
public record Interruption(String name) {
  private static final List<String> BUILT_IN =
      List.of("FAILURE", "NUMERIC", "DEVICE", "SECURITY", "TERMINATE", "INVALID_TIME", "NOT_READY");

  /** A wrong call, or any exception that is not a {@link PluginException}. */
  public static final Interruption FAILURE = new Interruption("FAILURE");

  /** For plugins to raise on an arithmetic error. */
  public static final Interruption NUMERIC = new Interruption("NUMERIC");

  /** For plugins to raise on a failure of input or output. */
  public static final Interruption DEVICE = new Interruption("DEVICE");

  /** For plugins to raise when they deny access. */
  public static final Interruption SECURITY = new Interruption("SECURITY");

  /** A process was terminated before it had a result. */
  public static final Interruption TERMINATE = new Interruption("TERMINATE");

  /** A time overflowed, or is not in the future. */
  public static final Interruption INVALID_TIME = new Interruption("INVALID_TIME");

  /** Model time was moved past something that had to happen first. */
  public static final Interruption NOT_READY = new Interruption("NOT_READY");

  /** Raises FAILURE for a name that is neither built in nor an entry point. */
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
