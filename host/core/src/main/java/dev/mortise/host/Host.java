package dev.mortise.host;

import dev.mortise.host.lifecycle.Preloader;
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
import dev.mortise.host.loading.Linkage;
import dev.mortise.host.plugin.PluginContext;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.process.RunMonitor;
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
 * A running set of plugins. It is thread-safe, and several can share a JVM.
 *
 * <p>The methods that change the set do so one at a time, on the caller's thread, and return the
 * statuses that changed. A plugin that cannot run is no exception: its status says why. They raise
 * FAILURE in a lifecycle or scheduler callback, and once the host is closed.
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

  /** Begins to describe a host. */
  public static HostBuilder builder() {
    Preloader.start();
    return new HostBuilder();
  }

  /** Returns the version of Mortise. */
  public static String version() {
    return Linkage.hostVersion();
  }

  /**
   * Reads what {@link FunctionShape#toJson} wrote; raises FAILURE for other text.
   *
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
   * Declares a use of a function, as a plugin would. From now on an upgrade that would break it is
   * refused. Raises FAILURE if the function is absent or does not fit.
   */
  public FunctionHandle use(String function, String prototype) {
    return application.use(function, prototype);
  }

  /** As {@link #use}, for each abstract method of the application's own interface. */
  public <T> T bind(String plugin, Class<T> contract) {
    return application.bind(plugin, contract);
  }

  /**
   * As {@link #bind}, for a plugin that may be absent now or later. The interface is proved
   * whenever the plugin arrives, and while it is served an upgrade that would break it is refused.
   * A plugin that does not fit counts as absent, and is a warning. While it is absent, {@code
   * isPresent} is false and every abstract method raises FAILURE with the reason.
   *
   * @return a use that is complete: its {@code optional} and {@code versions} raise FAILURE
   * @throws PluginException FAILURE if no plugin could serve the interface
   * @since 0.2.0
   */
  public <T> InterfaceUse<T> bindOptional(String plugin, Class<T> contract) {
    return application.bindOptional(plugin, contract);
  }

  /**
   * Begins a group of uses that, unlike those of {@link #use} and {@link #bind}, can be ended.
   *
   * @since 0.2.0
   */
  public UseGroup newUseGroup() {
    return new UseGroup(plugins);
  }

  /**
   * Runs a function in a new process of the default scheduler, where it can wait. Every failure
   * arrives through the future, as a {@link PluginException}; ending it in any way, by {@code
   * cancel} or {@code orTimeout} for example, terminates the process. Stages run on a thread that
   * no scheduler needs, so they may call and block.
   */
  public CompletableFuture<Parameter> submit(String function, Parameter... arguments) {
    return application.processes().submit(null, function, arguments);
  }

  /**
   * Waits in a new process of the default scheduler, and is otherwise as {@link #submit(String,
   * Parameter...)}. This is how an application receives an event: {@code
   * host.submit(queue.next(address, timeout))}. A wait whose future is cancelled or times out takes
   * no event; if it has taken one already, the future gets that.
   */
  public <T> CompletableFuture<T> submit(Awaitable<T> awaitable) {
    return application.processes().submit(awaitable);
  }

  /** As {@link #submit(String, Parameter...)}, on the scheduler of that name. */
  public CompletableFuture<Parameter> submitOn(
      String scheduler, String function, Parameter... arguments) {
    return application.processes().submit(requireNonNull(scheduler, "scheduler"), function, arguments);
  }

  /**
   * Waits for a submitted call or wait, and raises its failure as it is. Unlike the future's own
   * methods, this does not wait for ever in model time: if that stalls or reaches its limit first,
   * it raises FAILURE and says who waits for what.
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
   * Waits until every process that keeps a run alive has ended, and then terminates the others. It
   * returns sooner at the time limit, when a run in model time stalls, or when the host closes.
   */
  public RunResult run() throws InterruptedException {
    return processes.runs().awaitEnd(Eviction.ofAutoTerminated(processes)::terminate);
  }

  /**
   * Moves the time limit of {@link HostBuilder#until}. Model time that had stopped at the old one
   * goes on.
   */
  public void until(Duration time) {
    processes.runs().setHorizon(Blocker.nanos(time));
  }

  /**
   * Applies the folders' changes as one transaction. Where a new version cannot run, or would break
   * a user, the old one goes on serving.
   *
   * @throws PluginException FAILURE, with nothing changed, if a folder or the lock file cannot be
   *     read, or if a version 2 configuration file is broken or its new options are refused
   */
  public List<PluginStatus> rescan() {
    return plugins.changes().rescan();
  }

  /**
   * Sets options, named {@code plugin.entry}, and rescans. A plugin whose options change restarts
   * as in an upgrade. From now on these values override the configuration file's.
   *
   * @throws PluginException FAILURE, with nothing changed, if a running plugin cannot restart with
   *     its new options, or as {@link #rescan} does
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
   * Adds a JAR or a folder of JARs, wherever it lies, to what the host scans, and rescans. Also
   * undoes {@link #unload}.
   */
  public List<PluginStatus> load(Path jarOrFolder) {
    return plugins.changes().load(jarOrFolder);
  }

  /**
   * Stops a plugin and lets go of the JARs of all its versions. Each is left alone until it changes
   * or is loaded. Raises FAILURE, with nothing changed, if the plugin is unknown or cannot be
   * stopped now.
   */
  public List<PluginStatus> unload(String plugin) {
    return plugins.changes().unload(plugin);
  }

  /** Stops a plugin, and keeps every version of it from starting. Fails as {@link #unload} does. */
  public List<PluginStatus> disable(String plugin) {
    return plugins.changes().disable(plugin);
  }

  /**
   * Undoes {@link #disable}, and gives a plugin whose {@code initialize} or {@code start} failed
   * another try. An isolated plugin also gets one if its {@code configure} failed.
   */
  public List<PluginStatus> enable(String plugin) {
    return plugins.changes().enable(plugin);
  }

  /** Returns every plugin that the host knows, by name. */
  public List<PluginStatus> plugins() {
    return plugins.statuses();
  }

  /**
   * Returns the health of each plugin that should run, by name, and runs no plugin code. It is what
   * the serving version last {@linkplain Context#reportHealth reported}, or UP if that has reported
   * nothing. A plugin of which no version serves, because it has failed or waits, is DOWN with the
   * reason. Refused upgrades and disabled plugins are left out.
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

  /** Returns the scheduler of that name; raises FAILURE if there is none. */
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
   */
  public Address address(String name) {
    return context.address(name);
  }

  /**
   * Forces garbage collections, and names the unloaded plugins that are still in memory. The host
   * holds none of them; a thread, a thread-local value or one of the application's objects does.
   */
  public List<String> findLeaks() {
    return plugins.findLeaks();
  }

  /**
   * Lets go of the threads that have called the host and have ended, and so of their context class
   * loaders. The host otherwise does this only when a plugin is unloaded or many have gathered.
   *
   * @since 0.2.0
   */
  public void forgetEndedThreads() {
    processes.forgetThreads();
  }

  /**
   * Gives the work of processes up to two seconds to end, terminates them, lets calls drain, stops
   * the plugins in reverse order, and ends the host's threads. Later calls do nothing.
   */
  @Override
  public void close() {
    plugins.close();
  }
}
