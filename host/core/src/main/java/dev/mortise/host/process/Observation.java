package dev.mortise.host.process;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.value.Value;
import dev.mortise.host.call.CallObserver;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.status.CallEvent;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.UpgradeEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells the application's observers what happens, with the time on the right clock. */
public final class Observation implements CallObserver {
  private record Listener(HostObserver observer, String label, AtomicBoolean hasThrown) {}

  private record Call(
      CallEvent.Kind kind,
      String name,
      String plugin,
      Optional<String> version,
      Optional<PluginProcess> process,
      int depth,
      long start,
      long end,
      Optional<Throwable> failure)
      implements CallEvent {}

  private record Upgrade(List<String> plugins, boolean isCommitted, Duration pause)
      implements UpgradeEvent {}

  private final List<Listener> listeners = new ArrayList<>();
  private final Supplier<Environment> host;

  /** Takes the environment lazily, since its call stacks are made with this observer. */
  Observation(List<HostObserver> observers, Supplier<Environment> host) {
    for (HostObserver observer : observers) {
      String which = observers.size() == 1 ? "" : " " + observer.getClass().getName();
      listeners.add(new Listener(observer, "the host's observer" + which, new AtomicBoolean()));
    }
    this.host = host;
  }

  /**
   * Returns the time on the clock of the current scheduler, or else the wall time. Offloaded work
   * has its process's clock.
   */
  @Override
  public long now() {
    ThreadState thread = currentThread();
    SchedulerRuntime runtime =
        thread.servedKernel() instanceof HostKernel kernel
            ? kernel.process().scheduling().runtime()
            : SchedulerRuntime.of(thread);
    return runtime == null ? host.get().wallTime() : runtime.now();
  }

  @Override
  public void functionCalled(
      String name, PluginScope plugin, int depth, long start, @Nullable Throwable failure) {
    tell(
        () -> {
          Call call = call(CallEvent.Kind.FUNCTION, name, plugin, depth, start, failure);
          return observer -> {
            observer.onCall(name, call.process().orElse(null), start, call.end(), failure != null);
            observer.onCall(call);
          };
        });
  }

  @Override
  public void extensionCalled(
      String name, PluginScope plugin, int depth, long start, @Nullable Throwable failure) {
    tell(
        () -> {
          Call call = call(CallEvent.Kind.EXTENSION, name, plugin, depth, start, failure);
          return observer -> observer.onCall(call);
        });
  }

  @Override
  public void frameworkCalled(
      String name, PluginScope plugin, int depth, long start, @Nullable Throwable failure) {
    tell(
        () -> {
          Call call = call(CallEvent.Kind.FRAMEWORK, name, plugin, depth, start, failure);
          return observer -> observer.onCall(call);
        });
  }

  private Call call(
      CallEvent.Kind kind,
      String name,
      PluginScope plugin,
      int depth,
      long start,
      @Nullable Throwable failure) {
    return new Call(
        kind,
        name,
        plugin.name(),
        plugin.version(),
        Optional.ofNullable(currentProcess()),
        depth,
        start,
        now(),
        Optional.ofNullable(secrets().hideIn(failure)));
  }

  public void upgrade(List<String> plugins, boolean isCommitted, Duration pause) {
    Upgrade upgrade = new Upgrade(plugins, isCommitted, pause);
    tell(() -> observer -> observer.onUpgrade(upgrade));
  }

  public void event(Address destination, Event event) {
    tell(
        () -> {
          long time = now();
          Event shown = withoutSecrets(event);
          return observer -> observer.onEvent(destination, shown, currentProcess(), time);
        });
  }

  void state(PluginProcess process, ProcessState state, SchedulerRuntime runtime) {
    if (runtime.hasPolicy()) {
      tell(
          () -> {
            long time = runtime.now();
            return observer -> observer.onProcessState(process, state, time);
          });
    }
  }

  void variable(SchedulerRuntime runtime, String variable, long number, String value) {
    tell(
        () -> {
          long time = runtime.now();
          String name = secrets().hide(variable);
          String shown = secrets().hide(value);
          return observer -> observer.onVariable(runtime.name(), name, number, shown, time);
        });
  }

  private Event withoutSecrets(Event event) {
    return !secrets().isEmpty() && event.payload() instanceof Value payload
        ? new Event(event.origin(), secrets().hide(payload))
        : event;
  }

  private Secrets secrets() {
    return host.get().stacks().secrets();
  }

  private ThreadState currentThread() {
    return ThreadState.current(host.get().stacks());
  }

  private @Nullable PluginProcess currentProcess() {
    ThreadState.Running kernel = currentThread().currentKernel();
    return kernel == null ? null : kernel.process();
  }

  /**
   * Makes the news once, so that all observers hear the same time. Making it is guarded too, since
   * a scheduler's clock is plugin code.
   */
  private void tell(Supplier<Consumer<HostObserver>> source) {
    Consumer<HostObserver> news = null;
    for (Listener listener : listeners) {
      try {
        if (news == null) {
          news = source.get();
        }
        news.accept(listener.observer());
      } catch (Throwable thrown) {
        if (!listener.hasThrown().getAndSet(true)) {
          host.get().warnSafely(() -> host.get().warnings().threw(listener.label(), thrown));
        }
      }
    }
  }
}
