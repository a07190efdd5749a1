package dev.mortise.api;

import dev.mortise.api.value.Value;

/**
 * The entry class of a plugin. List it in {@code META-INF/services/dev.mortise.api.Plugin}, and
 * give it a public constructor with no parameters.
 *
 * <pre>{@code
 * public final class Greeter implements Plugin {
 *   public interface Greetings {
 *     String hello(String name);
 *   }
 *
 *   @Override
 *   public void configure(Definitions plugin) {
 *     plugin.name("greeter").version("1.0.0");
 *     plugin.publish(Greetings.class, name -> "Hello, " + name);
 *   }
 * }
 * }</pre>
 *
 * <p>The host calls {@code configure}, {@code initialize}, {@code start} and, at the end, {@code
 * stop}. It calls them one at a time on a thread of its own, with the plugin's class loader as the
 * context class loader. If one of the first three throws, or takes longer than the limit {@code
 * lifecycleMillis}, the plugin fails. Plugins that require it then wait, and the others run.
 */
public interface Plugin {
  /**
   * Declares the plugin's name, what it offers and what it uses. It must have no side effects,
   * because the host also calls it to inspect a plugin that will never start.
   *
   * @throws Exception to fail the plugin
   */
  void configure(Definitions plugin) throws Exception;

  /**
   * Acquires what the plugin needs, such as a connection pool. Options can be read from now on. The
   * plugins that this one uses are initialized already, unless the uses form a cycle.
   *
   * @throws Exception to fail the plugin; {@code stop} is then not called
   */
  default void initialize(Context context) throws Exception {}

  /**
   * Starts the plugin's work, once all plugins are initialized. Processes spawned here or in {@link
   * #initialize} begin together, after every plugin has started.
   *
   * @throws Exception to fail the plugin
   */
  default void start(Context context) throws Exception {}

  /**
   * Returns state for the next version, which reads it from {@link Context#inherited}. The host
   * calls this during an upgrade, after running calls have ended and while the plugin's processes
   * are paused.
   *
   * <p>Change nothing here: if the next version fails, this one goes on serving. The host does not
   * pause threads that the plugin started itself, so first wait for any that change the state. If
   * such a thread calls this plugin meanwhile, the host lets the call through and then calls this
   * method again, up to three times in all.
   *
   * @return a value made only of built-in types, or {@link Value#NOTHING} for no state
   * @throws Exception to refuse the upgrade
   */
  default Value handOver(Context context) throws Exception {
    return Value.NOTHING;
  }

  /**
   * Releases what the plugin holds. The host calls this once if {@link #initialize} returned, after
   * the plugin's processes have ended. Until it returns, any thread of the plugin can still call
   * the plugins that it uses.
   *
   * <p>In an upgrade the next version has started by then, unless the plugin is {@linkplain
   * Definitions#exclusive exclusive}.
   *
   * @throws Exception which the host reports as a warning before it goes on
   */
  default void stop(Context context) throws Exception {}
}
