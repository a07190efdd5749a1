package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessPlan;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.PluginScope;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Describes a process, and makes it. */
public final class Plan implements ProcessPlan {
  private record PlannedKernel(Kernel kernel, List<Parameter> parameters) {}

  private final Processes processes;
  private final PluginScope owner;
  private final Catalog catalog;
  private final String name;
  private final List<PlannedKernel> kernels = new ArrayList<>(1);
  private @Nullable DefinedSequencer sequencer;
  private @Nullable DefinedScheduler scheduler;
  private List<Parameter> schedulerParameters = List.of();
  private boolean keepsRunAlive = true;
  private @Nullable Consumer<HostProcess> onEnd;

  public Plan(Processes processes, PluginScope owner, Catalog catalog, String name) {
    this.processes = processes;
    this.owner = owner;
    this.catalog = catalog;
    this.name = name;
  }

  @Override
  public Plan kernel(Kernel kernel, Parameter... parameters) {
    kernels.add(new PlannedKernel(kernel, List.of(parameters)));
    return this;
  }

  @Override
  public Plan sequencer(String sequencerName) {
    sequencer = catalog.sequencer(sequencerName);
    return this;
  }

  @Override
  public Plan scheduler(Scheduler chosen, Parameter... parameters) {
    if (!(chosen instanceof DefinedScheduler own)) {
      throw new PluginException(chosen + " is not a scheduler of the host");
    }
    scheduler = own;
    schedulerParameters = List.of(parameters);
    return this;
  }

  @Override
  public Plan autoTerminated() {
    keepsRunAlive = false;
    return this;
  }

  /** Has the process's end, and its failure, go to a listener in place of the warnings. */
  public Plan onEnd(Consumer<HostProcess> listener) {
    onEnd = listener;
    return this;
  }

  @Override
  public PluginProcess start() {
    DefinedScheduler target =
        scheduler != null
            ? scheduler
            : processes.currentScheduler().orElseGet(catalog::defaultScheduler);
    ThreadState seat = processes.seat();
    processes.runs.beginChange();
    try {
      HostProcess process = create();
      if (seat.admissions != null) {
        seat.admissions.add(process, target, schedulerParameters);
      } else if (seat.held != null) {
        admitAfterCallback(process, target, seat);
      } else {
        admit(process, target);
      }
      return process;
    } finally {
      processes.outsideLanes(processes.runs::endChange);
    }
  }

  private void admitAfterCallback(HostProcess process, DefinedScheduler target, ThreadState seat) {
    Admissions one = new Admissions();
    one.add(process, target, schedulerParameters);
    requireNonNull(seat.held).deferAndExpect(one::admit);
  }

  private void admit(HostProcess process, DefinedScheduler target) {
    try {
      if (!target.admit(process, schedulerParameters)) {
        throw new PluginException(target + " refused " + process);
      }
    } catch (PluginException e) {
      process.terminate();
      throw e;
    }
  }

  @Override
  public HostProcess create() {
    HostProcess process = new HostProcess(processes, owner, name, keepsRunAlive, sequencer, onEnd);
    processes.register(process);
    try {
      for (PlannedKernel planned : kernels) {
        if (!process.kernels.attach(planned.kernel(), planned.parameters())) {
          throw new PluginException(
              sequencer == null
                  ? "the default sequencer takes one kernel; give "
                      + process
                      + " another, such as run.queue"
                  : "sequencer " + sequencer.name() + " refused a kernel of " + process);
        }
      }
      // Checked after registering: a plugin that is leaving either sees the process or is seen.
      if (owner.isLeaving()) {
        throw owner.gone();
      }
    } catch (PluginException e) {
      process.terminate();
      throw e;
    }
    return process;
  }
}
