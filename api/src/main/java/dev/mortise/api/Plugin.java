package dev.mortise.api;

import dev.mortise.api.value.Value;

/**
 * A plugin. List the class in {@code META-INF/services/dev.mortise.api.Plugin}, and give it a
 * public constructor with no parameters.
 *
 * <p>The host calls these methods one at a time on a thread of its own, with the plugin's class
 * loader as the context class loader. One that throws, or outlasts the lifecycle limit, fails the
 * plugin; the plugins that require it wait, and the others run.
 */
public interface Plugin {
  /**
   * Declares what the plugin offers and uses. It must have no side effects: the plugin may never
   * start.
   */
  void configure(Definitions plugin) throws Exception;

  /** Sets the plugin up. Its providers are initialized already, except where uses form a cycle. */
  default void initialize(Context context) throws Exception {}

  /**
   * Starts the plugin's work, once all plugins are initialized. Processes spawned here or in {@link
   * #initialize} begin together, after every plugin has started.
   */
  default void start(Context context) throws Exception {}

  /**
   * Gives the next version its state, which that reads from {@link Context#inherited}. Called
   * during an upgrade, when calls have drained and the plugin's processes stand still. Change
   * nothing here: if the next version fails, this one goes on. Only built-in types can cross. The
   * host does not stop the plugin's own threads, so first wait for any that change the state. If it
   * waits for one that calls this plugin, it is called again afterwards, up to three times in all.
   */
  default Value handOver(Context context) throws Exception {
    return Value.NOTHING;
  }

  /**
   * Releases what the plugin holds. Called once if {@link #initialize} returned, after the plugin's
   * processes have ended and before its providers stop. Until it returns, any of the plugin's
   * threads can call those providers. In an upgrade the next version has started by then, unless
   * the plugin is {@linkplain Definitions#exclusive exclusive}. A failure here is reported, and
   * stopping goes on.
   */
  default void stop(Context context) throws Exception {}
}
