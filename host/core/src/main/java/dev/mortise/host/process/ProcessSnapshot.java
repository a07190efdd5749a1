package dev.mortise.host.process;

import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.status.ProcessStatus;
import java.util.Optional;

/** A process's status, as text alone. */
record ProcessSnapshot(
    String name,
    Optional<String> plugin,
    Optional<String> scheduler,
    ProcessState state,
    Optional<String> waitingFor,
    String label)
    implements ProcessStatus {
  static ProcessStatus of(HostProcess process) {
    PluginScope owner = process.work().owner();
    return new ProcessSnapshot(
        process.name(),
        owner.isApplication() ? Optional.empty() : Optional.of(owner.name()),
        process.scheduler().map(Scheduler::name),
        process.state(),
        process.waitingFor().map(owner.stacks().secrets()::hide),
        process.toString());
  }

  @Override
  public String toString() {
    return label + waitingFor.map(what -> " waits for " + what).orElse(" is " + state);
  }
}
