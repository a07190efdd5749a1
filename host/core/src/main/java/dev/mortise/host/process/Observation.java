package dev.mortise.host.process;

import dev.mortise.api.event.Address;
import dev.mortise.api.event.Event;
import dev.mortise.api.process.ProcessState;
import dev.mortise.host.call.CallObserver;
import dev.mortise.host.status.HostObserver;
import java.util.concurrent.atomic.AtomicBoolean;

/** Tells the application's observer what happens, with the time on the right clock. */
public final class Observation implements CallObserver {
  private final HostObserver observer;
  private final Processes processes;
  private final AtomicBoolean hasThrown = new AtomicBoolean();

  Observation(HostObserver observer, Processes processes) {
    this.observer = observer;
    this.processes = processes;
  }

  @Override
  public long now() {
    return processes.currentScheduler().map(DefinedScheduler::now).orElseGet(processes::wallTime);
  }

  @Override
  public void called(String function, long start, boolean failed) {
    guarded(
        () ->
            observer.onCall(
                function, processes.currentProcess().orElse(null), start, now(), failed));
  }

  public void event(Address destination, Event event) {
    guarded(
        () -> observer.onEvent(destination, event, processes.currentProcess().orElse(null), now()));
  }

  void state(HostProcess process, ProcessState state, SchedulerRuntime lane) {
    if (lane.scheduler != null) {
      guarded(() -> observer.onProcessState(process, state, lane.now()));
    }
  }

  void variable(SchedulerRuntime lane, String variable, String value) {
    guarded(() -> observer.onVariable(lane.name, variable, value, lane.now()));
  }

  private void guarded(Runnable callback) {
    try {
      callback.run();
    } catch (Throwable thrown) {
      if (!hasThrown.getAndSet(true)) {
        processes.outsideLanes(() -> processes.warnings.threw("the host's observer", thrown));
      }
    }
  }
}
