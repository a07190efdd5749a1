package dev.mortise.host.framework;

import java.util.List;

/**
 * Manages a framework's objects inside each plugin whose manifest has a certain attribute. For each
 * version of such a plugin it creates a <em>part</em>, such as a child application context.
 * Register it with {@code HostBuilder.framework}.
 *
 * <p>The JAR needs no {@code Plugin} class. If it lists several, the part belongs to the first.
 *
 * <p>For each version the host calls, in this order: {@link #open}, the plugin's {@code
 * initialize}, {@link #check}, the plugin's {@code start}, {@link #serve}, the plugin's {@code
 * stop}, and the part's {@code close}. It calls them one at a time. None of them may change the
 * host's set of plugins.
 *
 * @param <P> the framework's part of one version of a plugin
 * @since 0.2.0
 */
public interface PluginFramework<P extends AutoCloseable> {
  /** Returns the manifest attribute by which a JAR asks for this framework. */
  String manifestAttribute();

  /**
   * Returns the application's packages that such a JAR can see, with their sub-packages. Other
   * plugins do not see them. The packages need not exist.
   */
  default List<String> sharedPackages() {
    return List.of();
  }

  /**
   * Creates the part for a version. The part must not take work yet, because the version may still
   * fail. The host calls this on the thread of the plugin's lifecycle methods. It later closes the
   * part once, on such a thread too, whether or not the part has served.
   *
   * @throws Exception to fail the version, and so refuse an upgrade
   */
  P open(PluginVersion version) throws Exception;

  /**
   * Checks that a new part can serve beside the others, for example that their routes do not clash.
   * The host may call this again after another plugin has failed.
   *
   * @param others the parts that would serve with it: those that stay, and the new ones that have
   *     been checked before it
   * @throws Exception to fail the part's version
   */
  default void check(P part, List<P> others) throws Exception {}

  /**
   * Switches to the parts that take work from now on. The host calls this whenever a change takes
   * effect, before it releases the calls that have waited. It passes an empty list when it closes.
   * This method must be quick, and cannot refuse: what it throws becomes a warning.
   *
   * <p>The part of an exclusive plugin is closed before the next one is opened. Until this method
   * is called, keep passing work to the old version's {@link PluginVersion#beginCall}, which makes
   * it wait.
   */
  default void serve(List<P> parts) {}
}
