package dev.mortise.host.isolation.child;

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
import dev.mortise.api.process.ProcessPlan;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SharedLock;
import dev.mortise.api.process.Wait;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.ValueType;
import dev.mortise.host.isolation.wire.ExtensionCalls;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.Opaque;
import dev.mortise.host.isolation.wire.Request;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The plugin's context. Nearly every method runs on the host's, on the thread that is paired with
 * this one.
 */
final class ChildContext implements Context {
  private final HostSide host;

  // What is found by name stays the same for as long as the host runs.
  private final Map<String, EventQueue> queues = new ConcurrentHashMap<>();
  private final Map<String, Address> addresses = new ConcurrentHashMap<>();
  private final ExtensionCalls extensionCalls = new ExtensionCalls();

  ChildContext(HostSide host) {
    this.host = host;
  }

  private <T> T ask(Class<T> result, String method, @Nullable Object... arguments) {
    return Fields.cast(result, host.invoke(this, method, arguments));
  }

  private <T> Optional<T> askOptional(Class<T> content, String method) {
    Optional<?> found = ask(Optional.class, method);
    return found.isEmpty() ? Optional.empty() : Optional.of(Fields.cast(content, found.get()));
  }

  @SuppressWarnings(
      "unchecked") // Each method of the host's context has the same result as its twin here.
  private static <T extends @Nullable Object> Awaitable<T> awaitable(@Nullable Object reply) {
    return Fields.cast(Awaitable.class, reply);
  }

  @Override
  public Parameter call(String function, Parameter... arguments) {
    return ask(Parameter.class, "call", function, arguments);
  }

  @Override
  public String prototype(String function) {
    return ask(String.class, "prototype", function);
  }

  @Override
  public boolean hasFunction(String function) {
    return ask(Boolean.class, "hasFunction", function);
  }

  @Override
  public boolean accepts(String function, Parameter... arguments) {
    return ask(Boolean.class, "accepts", function, arguments);
  }

  @Override
  public ValueType type(String name) {
    return ask(ValueType.class, "type", name);
  }

  /**
   * No other plugin can see a type of this one's own, so only this JAR can have providers of it.
   */
  @Override
  public <T> List<T> extensions(Class<T> type) {
    LoadedPlugin plugin = host.loaded();
    List<?> found =
        plugin.lentClass(type.getName()) == type
            ? extensionCalls.find(type, host::ask)
            : plugin.providersOf(type);
    return found.stream().map(type::cast).toList();
  }

  @Override
  public String pluginName() {
    return host.definitions().pluginName();
  }

  @Override
  public Path dataFolder() {
    return Path.of(host.ask(String.class, Request.DATA_FOLDER));
  }

  @Override
  public Optional<Value> inherited() {
    return askOptional(Value.class, "inherited");
  }

  @Override
  public ProcessPlan newProcess(String name) {
    return ask(ProcessPlan.class, "newProcess", name);
  }

  @Override
  public Kernel newKernel(BlockingKernel body) {
    return host.ask(Kernel.class, Request.NEW_KERNEL, Opaque.of(requireNonNull(body, "body")));
  }

  @Override
  public Kernel newSteppedKernel(SteppedKernel body) {
    return host.ask(Kernel.class, Request.NEW_STEPPED_KERNEL, Opaque.of(new SteppedBody(body)));
  }

  @Override
  public Optional<PluginProcess> currentProcess() {
    return askOptional(PluginProcess.class, "currentProcess");
  }

  @Override
  public Optional<Scheduler> currentScheduler() {
    return askOptional(Scheduler.class, "currentScheduler");
  }

  @Override
  public Scheduler scheduler(String name) {
    return ask(Scheduler.class, "scheduler", name);
  }

  @Override
  public Scheduler defaultScheduler() {
    return ask(Scheduler.class, "defaultScheduler");
  }

  @Override
  public long now() {
    return ask(Long.class, "now");
  }

  @Override
  public void checkpoint() {
    host.ask(Request.CHECKPOINT, false);
  }

  @Override
  public void suspendKernel() {
    host.ask(Request.CHECKPOINT, true);
  }

  @Override
  @SuppressWarnings({"unchecked", "NullAway"}) // The awaitable says what its wait gives.
  public <T extends @Nullable Object> T await(Awaitable<T> awaitable, Wait wait) {
    return (T)
        WorkOutcome.take(
            host.ask(
                Request.AWAIT,
                requireNonNull(awaitable, "awaitable"),
                requireNonNull(wait, "wait")));
  }

  @Override
  public Awaitable<Long> delay(Duration duration) {
    return awaitable(host.invoke(this, "delay", duration));
  }

  @Override
  public <T extends @Nullable Object> Awaitable<T> offload(Callable<T> work) {
    return awaitable(host.ask(Request.OFFLOAD, Opaque.of(requireNonNull(work, "work"))));
  }

  @Override
  public Awaitable<Boolean> notification(Duration timeout) {
    return awaitable(host.invoke(this, "notification", timeout));
  }

  @Override
  public Awaitable<Boolean> notification() {
    return awaitable(host.invoke(this, "notification"));
  }

  @Override
  public Guard acceptNotifications() {
    return ask(Guard.class, "acceptNotifications");
  }

  @Override
  public Guard holdInterruptions() {
    return ask(Guard.class, "holdInterruptions");
  }

  /** The guard belongs to the host's thread, so the calls under it must all go through that one. */
  @Override
  public Guard holdUpgrades() {
    Runnable letGo;
    try {
      letGo = host.peer().stayPaired();
    } catch (IOException e) {
      throw HostSide.gone(e);
    }
    try {
      Guard guard = ask(Guard.class, "holdUpgrades");
      HostObject.beforeClose(guard, letGo);
      return guard;
    } catch (RuntimeException e) {
      letGo.run();
      throw e;
    }
  }

  @Override
  public void reportHealth(Health health) {
    host.invoke(this, "reportHealth", health);
  }

  @Override
  public SharedLock newSharedLock() {
    return ask(SharedLock.class, "newSharedLock");
  }

  @Override
  public EventQueue newEventQueue() {
    return ask(EventQueue.class, "newEventQueue");
  }

  @Override
  public EventQueue eventQueue(String name) {
    return named(queues, EventQueue.class, "eventQueue", name);
  }

  @Override
  public Address newAddress() {
    return ask(Address.class, "newAddress");
  }

  @Override
  public Address newAddress(Structure owner) {
    return ask(Address.class, "newAddress", owner);
  }

  @Override
  public Address address(String name) {
    return named(addresses, Address.class, "address", name);
  }

  private <T> T named(Map<String, T> known, Class<T> type, String method, String name) {
    T found = known.get(name);
    if (found == null) {
      found = ask(type, method, name);
      known.put(name, found);
    }
    return found;
  }

  @Override
  public String toString() {
    return "context of plugin " + pluginName();
  }
}
