package dev.mortise.api;

import dev.mortise.api.function.FunctionUse;
import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.process.Sequencer;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Value;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * What a plugin declares, valid during {@link Plugin#configure} only. Name the plugin first. A
 * wrong declaration fails the plugin. Only the host implements this.
 */
public interface Definitions {
  /** Names the plugin: {@code [a-z][a-z0-9_]*}. Required. */
  Definitions name(String name);

  /** Gives the version, ordered as Maven does. Of two plugins with one name, the higher runs. */
  Definitions version(String version);

  /** Says what the plugin is for. */
  Definitions help(String text);

  /**
   * Gives help text to {@code plugin.entry}: a published method, or another function, type,
   * structure, interruption, scheduler or sequencer that has none. Define the entry first.
   *
   * @since 0.2.0
   */
  Definitions help(String entry, String text);

  /**
   * Says that two versions of this plugin cannot run at once, because it holds a port, a file lock
   * or the like. An upgrade then stops the old version before it starts the new one, and calls wait
   * meanwhile. If the new version fails, the old one is configured and started again, and inherits
   * the state that it had handed over. It is enough that either version says so.
   *
   * @since 0.2.0
   */
  Definitions exclusive();

  /**
   * Places this plugin's extensions in {@link Context#extensions}: a lower rank comes earlier. The
   * default is the {@code Mortise-Extension-Rank} in the manifest of a JAR in a plugin folder, or
   * else 0. Plugins of one JAR share its extensions, which take the lowest of their ranks.
   *
   * @since 0.2.0
   */
  Definitions extensionRank(int rank);

  /** Defines the function {@code plugin.entry}. */
  default Definitions function(String entry, String prototype, FunctionBody body) {
    return function(entry, prototype, "", body);
  }

  /** Defines the function {@code plugin.entry}, with help text. */
  Definitions function(String entry, String prototype, String help, FunctionBody body);

  /**
   * Declares a use of another plugin's function. This plugin runs only once the host has proved
   * that every argument list of this prototype fits the definition, and every result fits this
   * prototype.
   */
  FunctionUse use(String function, String prototype);

  /**
   * Defines a function for each method of an interface, with a prototype derived from its
   * signature.
   */
  <T> Definitions publish(Class<T> contract, T implementation);

  /**
   * Declares a use of another plugin's function for each abstract method of this plugin's own
   * interface.
   */
  <T> InterfaceUse<T> bind(String plugin, Class<T> contract);

  /** Defines the value type {@code plugin.entry}, around immutable objects of a class. */
  <T> TypeDefinition<T> type(String entry, Class<T> content);

  /** Defines the structure type {@code $plugin.entry}, around objects of a class. */
  <T> StructureDefinition<T> structure(String entry, Class<T> content);

  /** Defines the interruption {@code plugin.entry}. */
  Interruption interruption(String entry);

  /**
   * Defines the option {@code plugin.entry}.
   *
   * @param defaultValue also gives the option's type; a typed null means that it may stay unset
   * @return the configured value, which can be read from {@link Plugin#initialize} on
   */
  Supplier<Value> option(String entry, Value defaultValue, String help);

  /**
   * Defines the text option {@code plugin.entry}, whose value the host leaves out of statuses,
   * warnings, failures and what observers hear. The value that the plugin reads is ordinary text,
   * which reaches whoever the plugin gives it to: do not print it.
   *
   * @return the configured text, or the null {@code STR} if there is none; it can be read from
   *     {@link Plugin#initialize} on
   * @since 0.2.0
   */
  Supplier<Value> secret(String entry, String help);

  /**
   * Defines the scheduler {@code plugin.entry}. The factory runs once, when the scheduler is first
   * needed.
   */
  Definitions scheduler(
      String entry, BiFunction<Context, SchedulerControl, SchedulerPolicy> factory);

  /**
   * Defines the sequencer {@code plugin.entry}. The factory runs once for each process that uses
   * it.
   */
  Definitions sequencer(String entry, Supplier<Sequencer> factory);
}
