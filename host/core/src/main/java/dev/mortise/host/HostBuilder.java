package dev.mortise.host;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.ConfigFile;
import dev.mortise.host.config.OptionLayer;
import dev.mortise.host.config.OptionSetting;
import dev.mortise.host.config.ProcessSetting;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.config.Settings;
import dev.mortise.host.framework.PluginFramework;
import dev.mortise.host.lifecycle.PluginSet;
import dev.mortise.host.lifecycle.Services;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.settings.Isolation;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.text.ArgumentReader;
import dev.mortise.host.wait.Blocker;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Configures and starts a {@link Host}. Not thread-safe.
 *
 * <pre>{@code
 * Host host =
 *     Host.builder()
 *         .pluginFolder(Path.of("plugins"))
 *         .option("greeter.word", "Hi")
 *         .watch(true)
 *         .start();
 * }</pre>
 *
 * <p>If two calls set the same thing, the later one wins. A wrong setting causes a {@link
 * ConfigurationException}, either at once or when the host starts. Plugins on the application's
 * class path are always found. Those include {@code run} and {@code ssm}, which supply the
 * schedulers.
 */
public final class HostBuilder {
  private static final String ORIGIN = "the application's settings";

  private final Settings settings = new Settings();
  private final List<Consumer<PluginStatus>> listeners = new ArrayList<>();
  private @Nullable BiConsumer<String, @Nullable Throwable> warnings;
  private @Nullable HostObserver observer;
  private final List<HostObserver> addedObservers = new ArrayList<>();

  HostBuilder() {}

  /**
   * Adds a folder of plugins. A folder that does not exist yet causes a warning, unless the host
   * watches.
   *
   * @throws ConfigurationException if the path is a file
   */
  public HostBuilder pluginFolder(Path folder) {
    settings.addFolder(notAFile(folder), "the application");
    return this;
  }

  /**
   * Adds a folder of <em>isolated</em> plugins, each of which runs in a JVM of its own with {@link
   * Isolation#defaults}. If one exits, crashes, fills its heap or never returns, only its own calls
   * fail, and the host restarts it.
   *
   * @throws ConfigurationException if the path is a file
   * @since 0.2.0
   */
  public HostBuilder isolatedFolder(Path folder) {
    Isolation earlier = settings.isolated.get(folder.toAbsolutePath().normalize());
    return isolatedFolder(folder, requireNonNullElse(earlier, Isolation.defaults()));
  }

  /**
   * Adds a folder like {@link #isolatedFolder(Path)}, with settings for its JVMs.
   *
   * @throws ConfigurationException if the path is a file
   * @since 0.2.0
   */
  public HostBuilder isolatedFolder(Path folder, Isolation isolation) {
    settings.addIsolatedFolder(
        notAFile(folder), requireNonNull(isolation, "isolation"), "the application");
    return this;
  }

  private static Path notAFile(Path folder) {
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new ConfigurationException(
          folder + " is not a folder; give the folder that holds the plugin JARs");
    }
    return folder;
  }

  /**
   * Adds a plugin object that the application has created. This is how an application offers
   * functions to plugins. It replaces any plugin of the same name on the class path. If it is
   * stopped and later restarted, its {@code configure} is called again.
   */
  public HostBuilder plugin(Plugin plugin) {
    settings.instances.add(requireNonNull(plugin, "plugin"));
    return this;
  }

  /**
   * Adds an integration, such as a dependency injection container, that manages objects inside the
   * plugins which ask for it.
   *
   * @throws ConfigurationException if the framework's manifest attribute is not a valid attribute
   *     name
   * @since 0.2.0
   */
  public HostBuilder framework(PluginFramework<?> framework) {
    String attribute = framework.manifestAttribute();
    if (!attribute.matches("[\\w-]{1,70}")) {
      throw new ConfigurationException("'" + attribute + "' cannot name a manifest attribute");
    }
    settings.frameworks.add(framework);
    return this;
  }

  /**
   * Lets every plugin see the application's classes in some packages and their sub-packages.
   *
   * @throws ConfigurationException if a name is not that of a package
   */
  public HostBuilder share(String... packages) {
    for (String name : packages) {
      settings.share(name);
    }
    return this;
  }

  /**
   * Shares packages like {@link #share}, but only with plugins in this JVM and not with isolated
   * ones. Use it for a library that needs the application's state, such as a logging API.
   *
   * @throws ConfigurationException if a name is not that of a package
   * @since 0.2.0
   */
  public HostBuilder shareLocally(String... packages) {
    for (String name : packages) {
      settings.sharedLocally.add(Settings.checkedPackage(name));
    }
    return this;
  }

  /**
   * Sets a handler for what isolated plugins print, which otherwise goes to this JVM's standard
   * streams. The host calls it on its own threads, with the plugin's name and one line. If it
   * throws, the line is printed.
   *
   * @since 0.2.0
   */
  public HostBuilder onIsolatedOutput(BiConsumer<String, String> handler) {
    settings.isolatedOutput = requireNonNull(handler, "handler");
    return this;
  }

  /**
   * Sets the class loader in which the host finds shared packages and class-path plugins. The
   * default is the context class loader if that can see Mortise, and otherwise Mortise's own.
   */
  public HostBuilder classLoader(ClassLoader application) {
    settings.application = application;
    return this;
  }

  /**
   * Reads a {@code mortise.json} file now, and applies its settings. If the file has format version
   * 2, each rescan reads its options again.
   *
   * @throws ConfigurationException if the file cannot be read or is malformed
   */
  public HostBuilder config(Path file) {
    ConfigFile.read(file, settings);
    return this;
  }

  /** Keeps a plugin from starting. */
  public HostBuilder disable(String plugin) {
    settings.disabled.add(plugin);
    return this;
  }

  /**
   * Makes upgrades of a plugin stop the old version before they start the new one, as if it had
   * called {@link dev.mortise.api.Definitions#exclusive}. Use it for a JAR that you cannot change.
   *
   * @since 0.2.0
   */
  public HostBuilder exclusive(String plugin) {
    settings.exclusive.add(requireNonNull(plugin, "plugin"));
    return this;
  }

  /**
   * Sets the option {@code plugin.entry}.
   *
   * @throws ConfigurationException if the name is not of the form {@code plugin.entry}
   */
  public HostBuilder option(String option, Value value) {
    return setOption(option, new OptionSetting(value, value.toString(), ORIGIN));
  }

  /**
   * Sets the option {@code plugin.entry} from text, which is read as the option's type.
   *
   * @throws ConfigurationException if the name is not of the form {@code plugin.entry}
   */
  public HostBuilder option(String option, String text) {
    return setOption(option, new OptionSetting(null, text, option + "=..."));
  }

  /**
   * Sets an option like {@link #option(String, String)}, from a source that does not keep the
   * spelling of names, such as environment variables. Case, dots, dashes and underscores are
   * ignored, so {@code my-db.max-size} and {@code MY.DB.MAXSIZE} both set {@code my_db.maxSize}.
   *
   * @param origin names the source in messages
   * @throws ConfigurationException if the name has no dot after its first part
   * @since 0.2.0
   */
  public HostBuilder relaxedOption(String option, String text, String origin) {
    if (option.indexOf('.') < 1) {
      throw new ConfigurationException(origin + ": '" + option + "' is not plugin.entry");
    }
    settings.optionLayers.add(
        OptionLayer.of(Map.of(option, new OptionSetting(null, text, origin, true))));
    return this;
  }

  private HostBuilder setOption(String option, OptionSetting setting) {
    settings.optionLayers.add(OptionLayer.of(Map.of(entryPoint(option), setting)));
    return this;
  }

  /**
   * Sets the folder that holds each plugin's {@link dev.mortise.api.Context#dataFolder}. The
   * default is {@code data} beside the configuration file, or else in the working directory.
   *
   * @since 0.2.0
   */
  public HostBuilder dataRoot(Path folder) {
    settings.dataRoot = requireNonNull(folder, "folder");
    return this;
  }

  /**
   * Sets the default scheduler, which is otherwise {@code run.roundrobin}.
   *
   * @throws ConfigurationException if the name is not of the form {@code plugin.entry}
   */
  public HostBuilder defaultScheduler(String scheduler) {
    settings.defaultScheduler = entryPoint(scheduler);
    settings.schedulerOrigin = "the default scheduler";
    return this;
  }

  /**
   * Runs a function as a background task of the default scheduler, once the plugins have started.
   *
   * @throws ConfigurationException if the name is not of the form {@code plugin.entry}
   */
  public HostBuilder process(String function, Parameter... arguments) {
    return addProcess(null, function, arguments.clone());
  }

  /**
   * Runs a function like {@link #process}, on the scheduler of that name.
   *
   * @throws ConfigurationException if a name is not of the form {@code plugin.entry}
   */
  public HostBuilder processOn(String scheduler, String function, Parameter... arguments) {
    return addProcess(entryPoint(scheduler), function, arguments.clone());
  }

  /**
   * Runs a function like {@link #process}, with arguments that are written as for {@code mortise
   * call}.
   *
   * @throws ConfigurationException if the name is not of the form {@code plugin.entry}
   * @since 0.2.0
   */
  public HostBuilder processFromText(String function, List<String> arguments) {
    return addProcessFromText(null, function, arguments);
  }

  /**
   * Runs a function like {@link #processFromText}, on the scheduler of that name.
   *
   * @throws ConfigurationException if a name is not of the form {@code plugin.entry}
   * @since 0.2.0
   */
  public HostBuilder processFromTextOn(String scheduler, String function, List<String> arguments) {
    return addProcessFromText(entryPoint(scheduler), function, arguments);
  }

  private HostBuilder addProcessFromText(
      @Nullable String scheduler, String function, List<String> arguments) {
    List<String> words = List.copyOf(arguments);
    settings.processes.add(
        new ProcessSetting(
            entryPoint(function),
            scheduler,
            caller -> new ArgumentReader(caller, function).read(words),
            ORIGIN));
    return this;
  }

  private HostBuilder addProcess(
      @Nullable String scheduler, String function, Parameter[] arguments) {
    settings.processes.add(
        new ProcessSetting(entryPoint(function), scheduler, caller -> arguments, ORIGIN));
    return this;
  }

  /** Forgets the processes that were configured so far, for a host that is only to serve calls. */
  public HostBuilder withoutProcesses() {
    settings.processes.clear();
    return this;
  }

  /**
   * Sets a time limit. Simulated time goes no further, and {@link Host#run()} returns when every
   * scheduler's clock has reached it.
   *
   * @throws PluginException FAILURE if the time is negative; INVALID_TIME if it overflows
   */
  public HostBuilder until(Duration time) {
    settings.horizon = Blocker.nanos(time);
    return this;
  }

  /**
   * Changes a limit.
   *
   * @throws ConfigurationException if the value is less than 1
   */
  public HostBuilder limit(Limit limit, long value) {
    settings.setLimit(limit, value);
    return this;
  }

  /**
   * Makes the host refuse every JAR whose hash is not in this file, which {@link #writeLockFile}
   * writes. The file is read again at each rescan.
   *
   * @throws ConfigurationException if the path is a folder
   */
  public HostBuilder lockFile(Path file) {
    settings.lockFile = notAFolder(file).toAbsolutePath();
    return this;
  }

  /** Says whether the host rescans by itself when its folders change. By default it does not. */
  public HostBuilder watch(boolean watch) {
    settings.watch = watch;
    return this;
  }

  /**
   * Adds a listener for each change of a plugin's state. The host calls it in order, on the thread
   * that made the change. When a running plugin's health changes, the listener gets its status
   * again, on a thread of the host. No two calls overlap.
   */
  public HostBuilder onPluginChange(Consumer<PluginStatus> listener) {
    listeners.add(requireNonNull(listener, "listener"));
    return this;
  }

  /**
   * Sets the handler of problems that have no caller to be thrown to, such as a plugin that failed
   * to start. The host calls it on any thread, with a message and a cause that may be null. By
   * default warnings go to the {@code System.Logger} named {@code dev.mortise}.
   */
  public HostBuilder onWarning(BiConsumer<String, @Nullable Throwable> handler) {
    warnings = requireNonNull(handler, "handler");
    return this;
  }

  /**
   * Sets an observer of calls, processes and events, and replaces the one that this method set
   * before. To have several, use {@link #addObserver}. With no observer, the host measures nothing.
   */
  public HostBuilder observer(HostObserver observer) {
    this.observer = requireNonNull(observer, "observer");
    return this;
  }

  /**
   * Adds an observer, and keeps the others. The host calls them in the order in which they were
   * added, after the one from {@link #observer}.
   *
   * @since 0.2.0
   */
  public HostBuilder addObserver(HostObserver observer) {
    addedObservers.add(requireNonNull(observer, "observer"));
    return this;
  }

  /**
   * Loads the plugins, checks their dependencies and starts them. A plugin that cannot run causes a
   * warning, and {@link Host#plugins} says why. It does not make this method throw.
   *
   * @throws ConfigurationException if a setting does not fit the plugins, such as an option that
   *     its plugin does not have
   */
  public Host start() {
    return startWith(null);
  }

  /**
   * Starts the host like {@link #start}, in order to make some calls in simulated time. The calls
   * begin at time zero, together with the plugins' processes. Simulated time stops when the
   * application's processes have ended.
   *
   * @param calls submits the calls, on this thread, and must not wait for them. If it throws, the
   *     host is closed.
   * @throws ConfigurationException as {@code start} does
   * @since 0.2.0
   */
  public Host startFor(Consumer<Host> calls) {
    return startWith(requireNonNull(calls, "calls"));
  }

  /**
   * Creates the host without starting it, so that it can be handed to other objects first.
   *
   * @since 0.2.0
   */
  public PendingHost prepare() {
    Services services = services(List.copyOf(listeners));
    return new PendingHost(
        new Host(services.plugins(), services.processes()),
        services.plugins(),
        services.settings());
  }

  private Host startWith(@Nullable Consumer<Host> calls) {
    Services services = services(List.copyOf(listeners));
    PluginSet plugins = services.plugins();
    Host host = new Host(plugins, services.processes());
    try {
      plugins.start(calls == null ? null : () -> calls.accept(host));
    } catch (RuntimeException | Error e) {
      plugins.close();
      throw e;
    }
    return host;
  }

  /**
   * Returns the statuses that the plugins would have, without starting them. The only plugin code
   * that runs is each constructor and {@code configure}.
   *
   * @throws ConfigurationException as {@link #start} does
   */
  public List<PluginStatus> check() {
    return withoutStarting(PluginSet::check);
  }

  /**
   * Checks like {@link #check}, as if some JARs or sub-folders had been deleted from the plugin
   * folders.
   *
   * @throws ConfigurationException as {@link #start} does
   * @since 0.2.0
   */
  public List<PluginStatus> checkWithout(Collection<Path> files) {
    Settings own = settings.copy();
    files.forEach(file -> own.leftOut.add(file.toAbsolutePath().normalize()));
    PluginSet plugins =
        new Services(own, new Reporter(warnings, own.secrets), List.of(), List.of()).plugins();
    try {
      return plugins.check();
    } finally {
      plugins.close();
    }
  }

  /**
   * Writes the hashes of the JARs that are now in the plugin folders to a lock file, and returns
   * the JARs' paths. It runs none of their code.
   *
   * @param file where to write, unless the settings name a lock file
   * @throws PluginException FAILURE, leaving the file as it was, if a JAR cannot be read
   * @throws ConfigurationException if the path to write is a folder
   */
  public List<Path> writeLockFile(Path file) {
    Path target = notAFolder(requireNonNullElse(settings.lockFile, file));
    return withoutStarting(plugins -> plugins.pin(target));
  }

  private <T> T withoutStarting(Function<PluginSet, T> action) {
    PluginSet plugins = services(List.of()).plugins();
    try {
      return action.apply(plugins);
    } finally {
      plugins.close();
    }
  }

  private Services services(List<Consumer<PluginStatus>> statusListeners) {
    List<HostObserver> observers = new ArrayList<>(addedObservers);
    if (observer != null) {
      observers.add(0, observer);
    }
    Settings own = settings.copy();
    return new Services(own, new Reporter(warnings, own.secrets), observers, statusListeners);
  }

  private static Path notAFolder(Path lockFile) {
    if (Files.isDirectory(lockFile)) {
      throw new ConfigurationException("the lock file " + lockFile + " is a folder");
    }
    return lockFile;
  }

  static String entryPoint(String name) {
    try {
      return EntryPoint.parse(name).toString();
    } catch (PluginException e) {
      throw new ConfigurationException(e.reason(), e);
    }
  }

  private record Reporter(
      @Nullable BiConsumer<String, @Nullable Throwable> handler, Secrets secrets)
      implements Warnings {
    @Override
    public void warn(String message, @Nullable Throwable cause) {
      report(secrets.hide(message), secrets.hideIn(cause));
    }

    private void report(String message, @Nullable Throwable cause) {
      try {
        if (handler != null) {
          handler.accept(message, cause);
          return;
        }
      } catch (Throwable thrown) {
        log("the handler of warnings failed", thrown);
      }
      log(message, cause);
    }

    private static void log(String message, @Nullable Throwable cause) {
      System.getLogger("dev.mortise").log(System.Logger.Level.WARNING, message, cause);
    }
  }
}
