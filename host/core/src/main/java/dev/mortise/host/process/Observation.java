package dev.mortise.host.process;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.host.call.CallObserver;
import dev.mortise.host.status.HostObserver;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Tells the application's observer what happens, with the time on the right clock. */
public final class Observation implements CallObserver {
  private final HostObserver observer;
  private final Supplier<Environment> host;
  private final AtomicBoolean hasThrown = new AtomicBoolean();

  /** Takes the environment lazily, since its call stacks are made with this observer. */
  Observation(HostObserver observer, Supplier<Environment> host) {
    this.observer = observer;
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
  public void called(String function, int depth, long start, boolean failed) {
    guarded(() -> observer.onCall(function, currentProcess(), depth, start, now(), failed));
  }

  public void event(Address destination, Event event) {
    guarded(() -> observer.onEvent(destination, event, currentProcess(), now()));
  }

  void state(PluginProcess process, ProcessState state, SchedulerRuntime runtime) {
    if (runtime.hasPolicy()) {
      guarded(() -> observer.onProcessState(process, state, runtime.now()));
    }
  }

  void variable(SchedulerRuntime runtime, String variable, long number, String value) {
    guarded(() -> observer.onVariable(runtime.name(), variable, number, value, runtime.now()));
  }

  private ThreadState currentThread() {
    return ThreadState.current(host.get().stacks());
  }

  private @Nullable PluginProcess currentProcess() {
    ThreadState.Running kernel = currentThread().currentKernel();
    return kernel == null ? null : kernel.process();
  }

  private void guarded(Runnable callback) {
    try {
      callback.run();
    } catch (Throwable thrown) {
      if (!hasThrown.getAndSet(true)) {
        host.get().warnSafely(() -> host.get().warnings().threw("the host's observer", thrown));
      }
    }
  }
}
