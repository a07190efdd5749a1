package dev.mortise.host.status;

/** The state of one version of a plugin. */
public enum PluginState {
  /** It is running. In the result of {@code HostBuilder.check}, it would run. */
  ACTIVE,
  /** It needs a plugin that does not run, and starts when that one does. */
  WAITING,
  /**
   * It cannot run: its JAR or declarations are faulty, a use does not fit, or a lifecycle method
   * failed.
   */
  FAILED,
  /** Another version runs in its place. */
  SUPERSEDED,
  /** The application has turned it off. */
  DISABLED,
  /** It has been removed or replaced, or the host has closed. Only listeners see this. */
  STOPPED
}
