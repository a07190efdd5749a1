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
 * Describes a host. Not thread-safe. Where two calls set one thing, the later wins. A wrong setting
 * raises {@link ConfigurationException}, at once or when the plugins that it concerns are loaded.
 *
 * <p>Plugins on the application's class path are always found, the two bundled ones among them.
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
   * Adds a folder of plugins. It need not exist yet; unless the host watches, that is a warning.
   */
  public HostBuilder pluginFolder(Path folder) {
    settings.addFolder(notAFile(folder), "the application");
    return this;
  }

  /**
   * Adds a folder whose plugins each run in a JVM of their own, with {@link Isolation#defaults}. If
   * one exits, crashes, fills its heap or never returns, only its own calls fail, and it is
   * restarted.
   *
   * @throws ConfigurationException if the path is a file
   * @since 0.2.0
   */
  public HostBuilder isolatedFolder(Path folder) {
    Isolation earlier = settings.isolated.get(folder.toAbsolutePath().normalize());
    return isolatedFolder(folder, requireNonNullElse(earlier, Isolation.defaults()));
  }

  /**
   * As {@link #isolatedFolder(Path)}, and says how the JVMs run.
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
   * Adds a plugin of the application's own, in place of any of its name on the class path. If it is
   * stopped and comes back, it is configured again.
   */
  public HostBuilder plugin(Plugin plugin) {
    settings.instances.add(requireNonNull(plugin, "plugin"));
    return this;
  }

  /**
   * Adds a framework, which takes part in the life of the plugins that ask for it.
   *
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

  /** Lets every plugin see the application's classes in some packages and their sub-packages. */
  public HostBuilder share(String... packages) {
    for (String name : packages) {
      settings.share(name);
    }
    return this;
  }

  /**
   * As {@link #share}, but not for isolated plugins. This is for a library that is of use only with
   * the application's state, such as a logging API.
   *
   * @since 0.2.0
   */
  public HostBuilder shareLocally(String... packages) {
    for (String name : packages) {
      settings.sharedLocally.add(Settings.checkedPackage(name));
    }
    return this;
  }

  /**
   * Takes each line that an isolated plugin prints, with the plugin's name, in place of the host's
   * standard streams. It is called on threads of the host. If it throws, the line is printed.
   *
   * @since 0.2.0
   */
  public HostBuilder onIsolatedOutput(BiConsumer<String, String> handler) {
    settings.isolatedOutput = requireNonNull(handler, "handler");
    return this;
  }

  /**
   * Sets where shared packages and class-path plugins come from. The default is the context class
   * loader if that sees the host, and else the host's own.
   */
  public HostBuilder classLoader(ClassLoader application) {
    settings.application = application;
    return this;
  }

  /**
   * Reads a configuration file now, and takes its settings. Each rescan reads the options of a
   * version 2 file again.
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
   * Has a plugin's old version stop before its new one starts, as if it had called {@link
   * dev.mortise.api.Definitions#exclusive}. This is for a JAR that you cannot change.
   *
   * @since 0.2.0
   */
  public HostBuilder exclusive(String plugin) {
    settings.exclusive.add(requireNonNull(plugin, "plugin"));
    return this;
  }

  /** Sets the option {@code plugin.entry}. */
  public HostBuilder option(String option, Value value) {
    return setOption(option, new OptionSetting(value, value.toString(), ORIGIN));
  }

  /** Sets the option {@code plugin.entry} from text, which is read as the option's type. */
  public HostBuilder option(String option, String text) {
    return setOption(option, new OptionSetting(null, text, option + "=..."));
  }

  /**
   * As {@link #option(String, String)}, for a source that does not keep the spelling of names, such
   * as the environment. Case, dots, dashes and underscores are ignored, so {@code my-db.max-size}
   * and {@code MY.DB.MAXSIZE} both set {@code my_db.maxSize}.
   *
   * @param origin names the source in messages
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

  /** Sets the default scheduler, which is otherwise {@code run.roundrobin}. */
  public HostBuilder defaultScheduler(String scheduler) {
    settings.defaultScheduler = entryPoint(scheduler);
    settings.schedulerOrigin = "the default scheduler";
    return this;
  }

  /**
   * Has a function run in a process of the default scheduler, which begins with those that plugins
   * start.
   */
  public HostBuilder process(String function, Parameter... arguments) {
    return addProcess(null, function, arguments.clone());
  }

  /** As {@link #process}, on the scheduler of that name. */
  public HostBuilder processOn(String scheduler, String function, Parameter... arguments) {
    return addProcess(entryPoint(scheduler), function, arguments.clone());
  }

  /**
   * As {@link #process}, with arguments that are read as the command reads them.
   *
   * @since 0.2.0
   */
  public HostBuilder processFromText(String function, List<String> arguments) {
    return addProcessFromText(null, function, arguments);
  }

  /**
   * As {@link #processFromText}, on the scheduler of that name.
   *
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
   * Limits a run: model time goes no further, and {@link Host#run()} returns when each clock is
   * there.
   */
  public HostBuilder until(Duration time) {
    settings.horizon = Blocker.nanos(time);
    return this;
  }

  /** Changes a limit. */
  public HostBuilder limit(Limit limit, long value) {
    settings.setLimit(limit, value);
    return this;
  }

  /** Refuses every JAR that this lock file does not pin. The file is read again at each rescan. */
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
   * Adds a listener for each change of a plugin's state. It is called in order, on the thread that
   * made the change. It also gets an active plugin's status again when that plugin's health
   * changes, on a thread of the host. No two calls overlap.
   */
  public HostBuilder onPluginChange(Consumer<PluginStatus> listener) {
    listeners.add(requireNonNull(listener, "listener"));
    return this;
  }

  /**
   * Takes the problems that have no caller to be raised in, each with its cause or null. It is
   * called on any thread. By default they go to the {@code System.Logger} named {@code
   * dev.mortise}.
   */
  public HostBuilder onWarning(BiConsumer<String, @Nullable Throwable> handler) {
    warnings = requireNonNull(handler, "handler");
    return this;
  }

  /**
   * Sets an observer of calls, processes and events, in place of the one that this method set
   * before. With no observer, nothing is measured.
   */
  public HostBuilder observer(HostObserver observer) {
    this.observer = requireNonNull(observer, "observer");
    return this;
  }

  /**
   * Adds an observer and replaces none. Observers hear each thing in the order in which they were
   * added, after the one of {@link #observer}.
   *
   * @since 0.2.0
   */
  public HostBuilder addObserver(HostObserver observer) {
    addedObservers.add(requireNonNull(observer, "observer"));
    return this;
  }

  /**
   * Loads, resolves and starts the plugins. One that cannot run is a warning and a status, not an
   * exception.
   */
  public Host start() {
    return startWith(null);
  }

  /**
   * Starts the host in order to make some calls. They begin together with the plugins' processes,
   * which in model time is at time zero. Only the application's processes keep the run alive, so
   * simulated time stops when they have ended.
   *
   * @param calls submits the calls, on this thread. It must not wait for them. If it throws, the
   *     host is closed.
   * @since 0.2.0
   */
  public Host startFor(Consumer<Host> calls) {
    return startWith(requireNonNull(calls, "calls"));
  }

  /**
   * Makes the host, and leaves its start for later.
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
   * Loads and resolves, and returns what would run. Of each plugin only {@code configure} is
   * called.
   */
  public List<PluginStatus> check() {
    return withoutStarting(PluginSet::check);
  }

  /**
   * As {@link #check}, as if some JARs or sub-folders of the plugin folders had been deleted.
   *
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
   * Pins the JARs that are in the folders now, running none of their code, and returns their paths.
   * Raises FAILURE, leaving the file as it was, if one of them cannot be read.
   *
   * @param file where to write, unless the settings name a lock file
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
