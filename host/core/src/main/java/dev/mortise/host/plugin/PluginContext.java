package dev.mortise.host.plugin;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.BlockingKernel;
import dev.mortise.api.Context;
import dev.mortise.api.Health;
import dev.mortise.api.SteppedKernel;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SharedLock;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.ValueType;
import dev.mortise.host.call.Arguments;
import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.event.AddressBook;
import dev.mortise.host.event.EventRegistry;
import dev.mortise.host.process.DefinedScheduler;
import dev.mortise.host.process.Plan;
import dev.mortise.host.process.Primitives;
import dev.mortise.host.process.Processes;
import dev.mortise.host.wait.Blocker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The context of one life of a plugin, or of the application. */
public final class PluginContext implements Context {
  private final PluginScope scope;
  private final EventRegistry events;
  private final Processes processes;
  private final Warnings warnings;
  private final Settings settings;

  /**
   * For a plugin that is starting, the set that it will be part of; for one that is stopping, the
   * set that it was.
   */
  private volatile PluginRegistry registry;

  private volatile @Nullable Value inherited;
  private final AtomicReference<@Nullable Health> health = new AtomicReference<>();
  private volatile @Nullable Runnable onHealthChange;
  private @Nullable AddressBook addresses;
  private final AtomicReference<@Nullable Extensions> extensions = new AtomicReference<>();

  PluginContext(
      PluginScope scope,
      Processes processes,
      EventRegistry events,
      Warnings warnings,
      Settings settings) {
    this.settings = settings;
    this.scope = scope;
    this.events = events;
    this.processes = processes;
    this.registry = new PluginRegistry(List.of(), Map.of(), settings.defaultScheduler);
    this.warnings = warnings;
  }

  public PluginScope scope() {
    return scope;
  }

  public PluginRegistry registry() {
    return registry;
  }

  public void setRegistry(PluginRegistry registry) {
    this.registry = registry;
  }

  /** Sets the state that the previous version handed over; NOTHING for none. */
  public void setInherited(Value state) {
    inherited = state.type() == BuiltinType.NOTHING ? null : state;
  }

  /** Drops what a plugin's JVM that has crashed was given, or had made. */
  public void forgetEarlierJvm() {
    inherited = null;
    AddressBook book;
    synchronized (this) {
      book = addresses;
      addresses = null;
    }
    if (book != null) {
      book.end();
    }
  }

  String withoutSecrets(String text) {
    return settings.secrets.hide(text);
  }

  Extensions ownExtensions() {
    if (extensions.get() == null) {
      extensions.compareAndSet(null, new Extensions(scope, warnings));
    }
    return requireNonNull(extensions.get());
  }

  @Override
  public Parameter call(String function, Parameter... arguments) {
    return callWith(function, Arguments.copyOf(arguments));
  }

  @Override
  public Parameter call(String function, Parameter argument) {
    return callWith(function, Arguments.of(argument));
  }

  @Override
  public Parameter call(String function, Parameter first, Parameter second) {
    return callWith(function, Arguments.of(first, second));
  }

  private Parameter callWith(String function, List<Parameter> arguments) {
    DefinedFunction target = registry.function(function);
    while (true) {
      Parameter result = target.tryCall(target.prototype(), arguments, scope);
      if (result != null) {
        return result;
      }
      DefinedFunction successor = registry.function(function);
      if (successor == target) {
        return target.callReplaced(target.prototype(), arguments, scope);
      }
      target = successor;
    }
  }

  @Override
  public String prototype(String function) {
    return registry.function(function).prototype().toString();
  }

  @Override
  public boolean hasFunction(String function) {
    return registry.findFunction(function) != null;
  }

  @Override
  public boolean accepts(String function, Parameter... arguments) {
    DefinedFunction found = registry.findFunction(function);
    return found != null && found.prototype().accepts(Arrays.asList(arguments));
  }

  @Override
  public ValueType type(String name) {
    return registry.type(name);
  }

  @Override
  public <T> List<T> extensions(Class<T> type) {
    return Extensions.all(type, this);
  }

  @Override
  public String pluginName() {
    return scope.name();
  }

  @Override
  public Path dataFolder() {
    // A name is only letters, digits and underscores, so it cannot lead out of the root.
    Path folder = settings.effectiveDataRoot().resolve(scope.name());
    try {
      return Files.isDirectory(folder) ? folder : Files.createDirectories(folder);
    } catch (IOException e) {
      throw new PluginException(
          "the data folder of plugin "
              + scope.name()
              + ", "
              + folder
              + ", cannot be made: "
              + e
              + "; choose another root with \"data\" in mortise.json, or HostBuilder.dataRoot",
          e);
    }
  }

  @Override
  public Optional<Value> inherited() {
    return Optional.ofNullable(inherited);
  }

  @Override
  public Plan newProcess(String name) {
    return new Plan(
        processes, scope, registry, scope.isApplication() ? name : withoutSecrets(name));
  }

  @Override
  public Kernel newKernel(BlockingKernel body) {
    return Primitives.newKernel(scope, body);
  }

  @Override
  public Kernel newSteppedKernel(SteppedKernel body) {
    return Primitives.newSteppedKernel(scope, body);
  }

  @Override
  public Optional<PluginProcess> currentProcess() {
    return processes.current().process();
  }

  @Override
  public Optional<Scheduler> currentScheduler() {
    return processes.current().scheduler();
  }

  @Override
  public Scheduler scheduler(String name) {
    return registry.scheduler(name);
  }

  @Override
  public Scheduler defaultScheduler() {
    return registry.defaultScheduler();
  }

  @Override
  public long now() {
    Optional<Scheduler> current = processes.current().scheduler();
    return (current.isPresent() ? (DefinedScheduler) current.get() : registry.defaultScheduler())
        .now();
  }

  @Override
  public void checkpoint() {
    processes.current().checkpoint();
  }

  @Override
  public void suspendKernel() {
    processes.current().suspendKernel();
  }

  @Override
  public <T extends @Nullable Object> T await(Awaitable<T> awaitable, Wait wait) {
    return processes.current().await(awaitable, wait);
  }

  @Override
  public Awaitable<Long> delay(Duration duration) {
    return Primitives.delay(duration);
  }

  @Override
  public <T extends @Nullable Object> Awaitable<T> offload(Callable<T> work) {
    return Primitives.offload(processes, scope, work);
  }

  @Override
  public Awaitable<Boolean> notification(Duration timeout) {
    return Primitives.notification(Blocker.nanos(timeout));
  }

  @Override
  public Awaitable<Boolean> notification() {
    return Primitives.notification(Blocker.NO_TIMEOUT);
  }

  @Override
  public Guard acceptNotifications() {
    return processes.current().acceptNotifications();
  }

  @Override
  public Guard holdInterruptions() {
    return processes.current().holdInterruptions();
  }

  @Override
  public Guard holdUpgrades() {
    return processes.current().holdUpgrades(scope);
  }

  @Override
  public void reportHealth(Health reported) {
    requireNonNull(reported, "health");
    if (!scope.isRetired()) {
      Health shown = new Health(reported.level(), withoutSecrets(reported.detail()));
      Health before = health.getAndSet(shown);
      Runnable listener = onHealthChange;
      if (listener != null && !shown.equals(before)) {
        listener.run();
      }
    }
  }

  /** Makes the health UP, unless the plugin has reported something else since. */
  public void withdrawHealth(Health reported) {
    Health shown = new Health(reported.level(), withoutSecrets(reported.detail()));
    Health before = health.getAndUpdate(now -> shown.equals(now) ? Health.up() : now);
    Runnable listener = onHealthChange;
    if (listener != null && shown.equals(before)) {
      listener.run();
    }
  }

  void onHealthChange(Runnable listener) {
    onHealthChange = listener;
  }

  Optional<Health> health() {
    return Optional.ofNullable(health.get());
  }

  @Override
  public SharedLock newSharedLock() {
    return Primitives.newSharedLock();
  }

  @Override
  public EventQueue newEventQueue() {
    return events.newQueue();
  }

  @Override
  public EventQueue eventQueue(String name) {
    return events.queue(name);
  }

  @Override
  public Address newAddress() {
    return addresses().newAddress(null);
  }

  @Override
  public Address newAddress(Structure owner) {
    return addresses().newAddress(requireNonNull(owner, "owner"));
  }

  @Override
  public Address address(String name) {
    return events.address(name);
  }

  private synchronized AddressBook addresses() {
    if (addresses == null) {
      AddressBook book = new AddressBook(scope.name());
      scope.atEnd(book::end);
      addresses = book;
    }
    return addresses;
  }

  @Override
  public String toString() {
    return "context of plugin " + scope.name();
  }
}
