package dev.mortise.api;

import dev.mortise.api.function.FunctionUse;
import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.process.Sequencer;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * Collects what a plugin declares in {@link Plugin#configure}. Call {@link #name} first. Only the
 * host implements this.
 *
 * <pre>{@code
 * plugin.name("greeter").version("1.0.0");
 * FunctionHandle upper = plugin.use("text.upper", "STR -> STR");
 * Supplier<Value> word = plugin.option("word", Value.of("Hello"), "How to greet");
 * plugin.function("hello", "STR -> STR", (context, args) ->
 *     Value.of(word.get() + ", " + upper.call(context, args.get(0)).asString()));
 * }</pre>
 *
 * <p>An {@code entry} is a name within the plugin: a small letter, then letters, digits or
 * underscores. Others refer to it as {@code plugin.entry}. A prototype lists argument types with
 * spaces between them, not commas: {@code INT INT -> INT}.
 *
 * <p>A wrong declaration fails the plugin, and its status says why. Every method throws {@link
 * PluginException} once {@code configure} has returned, and a method that takes an entry throws it
 * if the entry is malformed or the plugin has no name yet.
 */
public interface Definitions {
  /**
   * Names the plugin. Every plugin must call this.
   *
   * @param name a small letter, then small letters, digits or underscores
   * @throws PluginException FAILURE if the name is malformed, or the plugin already has one
   */
  Definitions name(String name);

  /**
   * Sets the version. Of two plugins with one name the higher version runs, in Maven's order. The
   * default is the {@code Mortise-Version} in the JAR's manifest.
   *
   * @throws PluginException FAILURE if the version is blank
   */
  Definitions version(String version);

  /** Says what the plugin is for. {@code mortise describe} shows the text. */
  Definitions help(String text);

  /**
   * Gives help text to an entry that has none, such as a published method or a type. Define the
   * entry first.
   *
   * @since 0.2.0
   */
  Definitions help(String entry, String text);

  /**
   * Says that two versions of this plugin cannot run at once, for example because it holds a port
   * or a file lock. It is enough that either version says so.
   *
   * <p>An upgrade then stops the old version before it starts the new one, and calls wait
   * meanwhile. If the new version fails, the old one is configured and started again, and inherits
   * the state that it had handed over.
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

  /**
   * Defines the function {@code plugin.entry}. The host checks the arguments of each call against
   * the prototype, and then the result.
   */
  default Definitions function(String entry, String prototype, FunctionBody body) {
    return function(entry, prototype, "", body);
  }

  /** Defines the function {@code plugin.entry}, with help text. */
  Definitions function(String entry, String prototype, String help, FunctionBody body);

  /**
   * Declares that this plugin calls another plugin's function, and returns the handle to call it
   * with. This plugin starts only when the function exists, accepts every call that this prototype
   * allows, and returns only results that it allows.
   *
   * @throws PluginException FAILURE if {@code function} is not of the form {@code plugin.entry}
   */
  FunctionUse use(String function, String prototype);

  /**
   * Offers each method of an interface as the function {@code plugin.method}. Prototypes are
   * derived from the Java signatures. Arguments and results are copied by value, so callers need
   * none of this plugin's classes. The implementation runs on its callers' threads, and must be
   * thread-safe.
   */
  <T> Definitions publish(Class<T> contract, T implementation);

  /**
   * Declares that this plugin calls another through a Java interface. Each abstract method stands
   * for that plugin's function of the same name, and is checked like a {@link #use}.
   *
   * @param plugin the name of the plugin to call
   * @param contract this plugin's own interface, which needs only the methods that it calls
   */
  <T> InterfaceUse<T> bind(String plugin, Class<T> contract);

  /**
   * Defines the value type {@code plugin.entry}, which wraps immutable objects of a class. Other
   * plugins can hold such values and pass them on without seeing the class.
   */
  <T> TypeDefinition<T> type(String entry, Class<T> content);

  /**
   * Defines the structure type {@code $plugin.entry}, which wraps mutable objects or resources,
   * such as a database cursor. See {@link dev.mortise.api.value.Structure}.
   */
  <T> StructureDefinition<T> structure(String entry, Class<T> content);

  /** Defines the error code {@code plugin.entry}, to be thrown in a {@link PluginException}. */
  Interruption interruption(String entry);

  /**
   * Defines the option {@code plugin.entry}, a setting that the application or its operator can
   * change.
   *
   * @param defaultValue also gives the option's type; pass {@link Value#nullOf} for an option that
   *     may stay unset
   * @return a supplier of the configured value. Read it from {@link Plugin#initialize} on: during
   *     {@code configure} it throws.
   */
  Supplier<Value> option(String entry, Value defaultValue, String help);

  /**
   * Defines a text option for a password or the like. The host keeps its value out of statuses,
   * warnings, failures and traces. The plugin itself reads ordinary text, so it must take care not
   * to print it.
   *
   * @return a supplier of the configured text, or of the null {@code STR} if there is none. Read it
   *     from {@link Plugin#initialize} on.
   * @since 0.2.0
   */
  Supplier<Value> secret(String entry, String help);

  /**
   * Defines the scheduler {@code plugin.entry}, which decides when processes run. The host calls
   * the factory once, when the scheduler is first needed.
   */
  Definitions scheduler(
      String entry, BiFunction<Context, SchedulerControl, SchedulerPolicy> factory);

  /**
   * Defines the sequencer {@code plugin.entry}, which chooses among the kernels of a process. The
   * host calls the factory once for each process that uses it.
   */
  Definitions sequencer(String entry, Supplier<Sequencer> factory);
}
