package dev.mortise.host;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Context;
import dev.mortise.api.Health;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.function.Caller;
import dev.mortise.api.function.FunctionHandle;
import dev.mortise.api.function.InterfaceUse;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.ValueType;
import dev.mortise.host.call.Failures;
import dev.mortise.host.config.OptionSetting;
import dev.mortise.host.definition.DescribedShape;
import dev.mortise.host.lifecycle.Application;
import dev.mortise.host.lifecycle.PluginSet;
import dev.mortise.host.lifecycle.Preloader;
import dev.mortise.host.loading.Linkage;
import dev.mortise.host.plugin.PluginContext;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.process.RunMonitor;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.FunctionShape;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.status.ProcessStatus;
import dev.mortise.host.status.RunResult;
import dev.mortise.host.wait.Blocker;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;

/**
 * Runs a set of plugins inside an application, and calls them. It is thread-safe, and several hosts
 * can share a JVM.
 *
 * <pre>{@code
 * interface Greetings {
 *   String hello(String name);
 * }
 *
 * try (Host host = Host.builder().pluginFolder(Path.of("plugins")).watch(true).start()) {
 *   Greetings greeter = host.bind("greeter", Greetings.class);
 *   System.out.println(greeter.hello("Ada"));
 * }
 * }</pre>
 *
 * <p>{@link #rescan}, {@link #setOptions}, {@link #load}, {@link #unload}, {@link #disable} and
 * {@link #enable} change the set of plugins. They run one at a time, on the caller's thread, and
 * return the statuses that changed. A plugin that cannot run causes no exception: its status says
 * why. These methods throw {@link PluginException} if the host is closed, or if a plugin's
 * lifecycle method or a scheduler calls them.
 */
public final class Host implements Caller, AutoCloseable {
  private final PluginSet plugins;
  private final Processes processes;
  private final Application application;
  private final PluginContext context;

  Host(PluginSet plugins, Processes processes) {
    this.plugins = plugins;
    this.processes = processes;
    this.application = plugins.application();
    this.context = application.context();
  }

  /** Returns a builder of a host. */
  public static HostBuilder builder() {
    Preloader.start();
    return new HostBuilder();
  }

  /** Returns the version of Mortise. */
  public static String version() {
    return Linkage.hostVersion();
  }

  /**
   * Reads the JSON that {@link FunctionShape#toJson} wrote.
   *
   * @throws PluginException FAILURE for other text
   * @since 0.2.0
   */
  public static FunctionShape readShape(String json) {
    return DescribedShape.read(json);
  }

  @Override
  public Parameter call(String function, Parameter... arguments) {
    return context.call(function, arguments);
  }

  @Override
  public Parameter call(String function, Parameter argument) {
    return context.call(function, argument);
  }

  @Override
  public Parameter call(String function, Parameter first, Parameter second) {
    return context.call(function, first, second);
  }

  @Override
  public String prototype(String function) {
    return context.prototype(function);
  }

  @Override
  public boolean hasFunction(String function) {
    return context.hasFunction(function);
  }

  @Override
  public boolean accepts(String function, Parameter... arguments) {
    return context.accepts(function, arguments);
  }

  @Override
  public ValueType type(String name) {
    return context.type(name);
  }

  @Override
  public <T> List<T> extensions(Class<T> type) {
    plugins.checkNotDeferred();
    return context.extensions(type);
  }

  /**
   * Declares that the application calls a function, and returns the handle to call it with. From
   * now on the host refuses an upgrade that would break such calls.
   *
   * @param function the name, as {@code plugin.entry}
   * @param prototype the signature that the application expects, such as {@code STR -> INT}
   * @throws PluginException FAILURE if the function is absent or does not fit
   */
  public FunctionHandle use(String function, String prototype) {
    return application.use(function, prototype);
  }

  /**
   * Returns an implementation of the application's own interface that calls a plugin. Each abstract
   * method calls the plugin's function of the same name, on the caller's thread. The object is
   * thread-safe, and reaches the new version after an upgrade. From now on the host refuses an
   * upgrade that would not fit the interface.
   *
   * @throws PluginException FAILURE if the plugin is not running, or does not fit the interface
   */
  public <T> T bind(String plugin, Class<T> contract) {
    return application.bind(plugin, contract);
  }

  /**
   * Binds an interface like {@link #bind}, to a plugin that may be absent now or later. The host
   * checks the interface whenever the plugin arrives. A plugin that does not fit counts as absent,
   * and causes a warning. While one fits, the host refuses an upgrade that would not.
   *
   * <p>While the plugin is absent, {@code isPresent} is false and every abstract method throws
   * {@link PluginException} with the reason.
   *
   * @return the binding, on which {@code optional} and {@code versions} cannot be called
   * @throws PluginException FAILURE if the interface is one that no plugin could serve
   * @since 0.2.0
   */
  public <T> InterfaceUse<T> bindOptional(String plugin, Class<T> contract) {
    return application.bindOptional(plugin, contract);
  }

  /**
   * Returns a group for dependencies that end, such as those of one query. Those from {@link #use}
   * and {@link #bind} last as long as the host.
   *
   * @since 0.2.0
   */
  public UseGroup newUseGroup() {
    return new UseGroup(plugins);
  }

  /**
   * Calls a function asynchronously, in a new {@linkplain dev.mortise.api.process process} of the
   * default scheduler. Unlike with {@link #call}, the function can then sleep and wait for events.
   *
   * <p>Every failure arrives through the future, as a {@link PluginException}. Completing the
   * future in any other way, as {@code cancel} and {@code orTimeout} do, terminates the process.
   * The future's stages run on a thread that no scheduler needs, so they may block and call
   * plugins.
   */
  public CompletableFuture<Parameter> submit(String function, Parameter... arguments) {
    return application.processes().submit(null, function, arguments);
  }

  /**
   * Waits for something in a new process of the default scheduler. This is how an application
   * receives an event: {@code host.submit(queue.next(address, timeout))}.
   *
   * <p>The future behaves like that of {@link #submit(String, Parameter...)}. If it is cancelled or
   * times out, no event is lost: either the wait takes none, or the future gets the one that it has
   * taken.
   */
  public <T> CompletableFuture<T> submit(Awaitable<T> awaitable) {
    return application.processes().submit(awaitable);
  }

  /** Calls a function like {@link #submit(String, Parameter...)}, on the scheduler of that name. */
  public CompletableFuture<Parameter> submitOn(
      String scheduler, String function, Parameter... arguments) {
    return application
        .processes()
        .submit(requireNonNull(scheduler, "scheduler"), function, arguments);
  }

  /**
   * Waits for a future from {@code submit}, and returns its result. Unlike the future's own
   * methods, this does not hang when simulated time can go no further.
   *
   * @throws PluginException what the call failed with; FAILURE if simulated time stalls or reaches
   *     its limit first, with a message that says who waits for what
   * @throws InterruptedException if this thread is interrupted while it waits
   */
  public <T> T await(CompletableFuture<T> call) throws InterruptedException {
    RunMonitor runs = processes.runs();
    Future<?> unused = call.whenComplete((result, thrown) -> runs.changed());
    RunResult run = runs.await(call::isDone);
    if (!call.isDone()) {
      throw new PluginException("the call has no result: " + run);
    }
    try {
      return call.get();
    } catch (ExecutionException e) {
      throw Failures.of(requireNonNull(e.getCause()));
    }
  }

  /**
   * Waits until all processes have ended, apart from auto-terminated ones, and then terminates
   * those. It returns sooner at the time limit, when simulated time stalls, or when the host
   * closes. Plugins run whether or not this is called.
   *
   * @throws InterruptedException if this thread is interrupted while it waits
   */
  public RunResult run() throws InterruptedException {
    return processes.runs().awaitEnd(Eviction.ofAutoTerminated(processes)::terminate);
  }

  /**
   * Moves the time limit that {@link HostBuilder#until} set. A simulated clock that had stopped at
   * the old limit goes on.
   *
   * @throws PluginException FAILURE if the time is negative; INVALID_TIME if it overflows
   */
  public void until(Duration time) {
    processes.runs().setHorizon(Blocker.nanos(time));
  }

  /**
   * Reads the plugin folders again, and applies all their changes together: it starts new plugins,
   * upgrades changed ones and stops deleted ones. If a new version cannot run, or would break a
   * caller, the old one goes on serving.
   *
   * @throws PluginException FAILURE, with nothing changed, if a folder or the lock file cannot be
   *     read, or if a version 2 configuration file is broken or its new options are refused
   */
  public List<PluginStatus> rescan() {
    return plugins.changes().rescan();
  }

  /**
   * Sets options, named {@code plugin.entry}, and rescans. A plugin whose options change is
   * restarted as in an upgrade. From now on these values override those of the configuration file.
   *
   * @throws PluginException FAILURE, with nothing changed, if a running plugin cannot restart with
   *     its new options, or as {@link #rescan} does
   * @throws ConfigurationException if a name is not of the form {@code plugin.entry}
   * @since 0.2.0
   */
  public List<PluginStatus> setOptions(Map<String, Value> options) {
    Map<String, OptionSetting> given = new LinkedHashMap<>();
    options.forEach(
        (name, value) ->
            given.put(
                HostBuilder.entryPoint(name),
                new OptionSetting(value, value.toString(), "Host.setOptions")));
    return plugins.changes().rescanWith(given);
  }

  /**
   * Adds one plugin from outside the plugin folders, and rescans. This also undoes {@link #unload}.
   *
   * @param jarOrFolder the plugin's JAR, or a folder of its JARs
   * @throws PluginException FAILURE if the path is neither, or as {@link #rescan} does
   */
  public List<PluginStatus> load(Path jarOrFolder) {
    return plugins.changes().load(jarOrFolder);
  }

  /**
   * Stops a plugin, and releases the JARs of all its versions. Rescans ignore each of those JARs
   * until it changes or is passed to {@link #load}.
   *
   * @throws PluginException FAILURE, with nothing changed, if the plugin is unknown, has no file,
   *     or cannot be stopped now
   */
  public List<PluginStatus> unload(String plugin) {
    return plugins.changes().unload(plugin);
  }

  /**
   * Stops a plugin, and keeps every version of it from starting until {@link #enable}.
   *
   * @throws PluginException FAILURE, with nothing changed, if the plugin is unknown or cannot be
   *     stopped now
   */
  public List<PluginStatus> disable(String plugin) {
    return plugins.changes().disable(plugin);
  }

  /**
   * Undoes {@link #disable}. It also retries a plugin whose {@code initialize} or {@code start}
   * failed, and an isolated plugin whose {@code configure} failed.
   *
   * @throws PluginException FAILURE if the plugin is unknown
   */
  public List<PluginStatus> enable(String plugin) {
    return plugins.changes().enable(plugin);
  }

  /** Returns the status of every plugin that the host knows, running or not, sorted by name. */
  public List<PluginStatus> plugins() {
    return plugins.statuses();
  }

  /**
   * Returns the health of each plugin that should be running, by name. It runs no plugin code.
   *
   * <p>A running plugin has the health that it last {@linkplain Context#reportHealth reported}, or
   * else UP. A plugin that has failed, or waits for another, is DOWN with the reason. Refused
   * upgrades and disabled plugins are left out.
   *
   * @since 0.2.0
   */
  public Map<String, Health> health() {
    return plugins.health();
  }

  /** Returns the live processes, oldest first. */
  public List<ProcessStatus> processes() {
    return processes.statuses();
  }

  /**
   * Returns the scheduler of that name.
   *
   * @throws PluginException FAILURE if there is none
   */
  public Scheduler scheduler(String name) {
    return context.scheduler(name);
  }

  /** Returns the queue that plugins get from {@link Context#eventQueue}. */
  public EventQueue eventQueue(String name) {
    return context.eventQueue(name);
  }

  /**
   * Returns the address that plugins get from {@link Context#address}. For one of the application's
   * own, use a first part that names no plugin, as in {@code app.inbox}.
   *
   * @throws PluginException FAILURE if the name is not of the form {@code plugin.entry}
   */
  public Address address(String name) {
    return context.address(name);
  }

  /**
   * Forces garbage collections, and returns the names of unloaded plugins whose classes are still
   * in memory. The usual cause is a thread, a thread-local value or an object of the application
   * that still refers to one.
   */
  public List<String> findLeaks() {
    return plugins.findLeaks();
  }

  /**
   * Drops the host's references to threads that called it and have ended, and so to their context
   * class loaders. Call it when you discard such a class loader. The host otherwise does this only
   * when a plugin is unloaded, or when many such threads have gathered.
   *
   * @since 0.2.0
   */
  public void forgetEndedThreads() {
    processes.forgetThreads();
  }

  /**
   * Shuts the host down. It gives processes up to two seconds to finish their current work and
   * terminates them, waits for running calls, stops the plugins in reverse order, and ends its own
   * threads. Later calls do nothing.
   *
   * @throws PluginException FAILURE if a plugin's lifecycle method or a scheduler calls it
   */
  @Override
  public void close() {
    plugins.close();
  }
}
