package dev.mortise.host.status;

/** Where a plugin stands. */
public enum PluginState {
  /** It runs; in the result of a check, it would. */
  ACTIVE,
  /** It needs a plugin that does not run, and starts when that one does. */
  WAITING,
  /** Its JAR, its declarations, a contract or one of its callbacks is at fault. */
  FAILED,
  /** Another version runs in its place. */
  SUPERSEDED,
  /** The application has turned it off. */
  DISABLED,
  /** It has been removed or replaced, or the host has closed. Only listeners see this. */
  STOPPED
}
