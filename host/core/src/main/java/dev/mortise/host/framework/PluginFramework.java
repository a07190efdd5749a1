package dev.mortise.host.framework;

import java.util.List;

/**
 * Takes part in the life of each plugin whose manifest has a certain attribute. Such a JAR needs no
 * {@code Plugin} class. If it lists several, the framework's part belongs to the first.
 *
 * <p>A version's life is {@link #open}, {@code initialize}, {@link #check}, {@code start}, {@link
 * #serve}, {@code stop}, and the part's {@code close}. The host calls these one at a time. None of
 * them may change the host's plugins.
 *
 * @param <P> the framework's part of one version of a plugin
 * @since 0.2.0
 */
public interface PluginFramework<P extends AutoCloseable> {
  /** Returns the manifest attribute by which a JAR asks for this framework. */
  String manifestAttribute();

  /**
   * Returns the application's packages that such a JAR sees, with their sub-packages. Other plugins
   * do not see them. They need not exist.
   */
  default List<String> sharedPackages() {
    return List.of();
  }

  /**
   * Makes the part of a version. It must not serve yet, since the version may still fail. This runs
   * as a lifecycle callback of the plugin: if it throws, the version fails and an upgrade is
   * refused. What it returns is closed once, on such a thread too, whether or not it has served.
   */
  P open(PluginVersion version) throws Exception;

  /**
   * Throws if a new part cannot serve beside others, which fails its version. It may be called
   * again when another plugin has failed.
   *
   * @param others the parts that would serve with it: those that stay, and the new ones that have
   *     been checked before it
   */
  default void check(P part, List<P> others) throws Exception {}

  /**
   * Switches to the parts that serve from now on. It is called at each commit, before the calls
   * that have waited go on, and with none when the host has closed. It must be quick, and cannot
   * refuse: what it throws is a warning.
   *
   * <p>The part of an exclusive plugin is closed before its successor is opened. Keep sending work
   * to {@link PluginVersion#beginCall} until this method says otherwise, and that work will wait.
   */
  default void serve(List<P> parts) {}
}
