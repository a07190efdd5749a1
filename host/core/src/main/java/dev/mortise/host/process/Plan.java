package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.process.Kernel;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessPlan;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.ProcessWork;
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
  private @Nullable Submission<?> submission;
  private int bodyDepth;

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

  /** Has the process's end, and its failure, go to a future in place of the warnings. */
  public Plan completes(Submission<?> future) {
    submission = future;
    return this;
  }

  /**
   * Says that the process's outermost call is its body, which need not end before the host does.
   */
  public Plan bodyIsCall() {
    bodyDepth = 1;
    return this;
  }

  @Override
  public PluginProcess start() {
    DefinedScheduler target =
        scheduler != null
            ? scheduler
            : (DefinedScheduler)
                processes.current().scheduler().orElseGet(catalog::defaultScheduler);
    ThreadState thread = processes.currentThread();
    thread.checkStack();
    processes.runs().beginChange();
    try {
      ProcessWork work = new ProcessWork(owner, bodyDepth);
      if (submission == null && !thread.stack().isInLifecycle()) {
        work.inherit(thread.work(), thread.stack().ownDepth());
      }
      HostProcess process = create(work);
      Consumer<ThreadState.Admission> batch = batchFor(thread);
      if (batch != null) {
        batch.accept(new ThreadState.Admission(process, target, schedulerParameters));
      } else {
        admit(process, target);
      }
      return process;
    } finally {
      thread.callOut(processes.runs()::endChange);
    }
  }

  /** Returns where the process waits to be attached; null if it is attached at once. */
  private @Nullable Consumer<ThreadState.Admission> batchFor(ThreadState thread) {
    Admissions waiting = processes.admissionsOf(owner);
    Consumer<ThreadState.Admission> batch = waiting != null ? waiting::add : null;
    if (batch != null || thread.held() == null) {
      return batch;
    }
    // A callback cannot ask a policy, so the process is offered after it.
    Admissions afterCallback = new Admissions();
    requireNonNull(SchedulerRuntime.of(thread)).deferAndExpect(afterCallback::admit);
    return afterCallback::add;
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
    processes.current().checkStack();
    return create(new ProcessWork(owner, bodyDepth));
  }

  private HostProcess create(ProcessWork work) {
    HostProcess process = processes.newProcess(name, work, keepsRunAlive, sequencer, submission);
    try {
      for (PlannedKernel planned : kernels) {
        if (!process.kernels().attach(planned.kernel(), planned.parameters())) {
          throw new PluginException(
              sequencer == null
                  ? "the default sequencer takes one kernel; give "
                      + process
                      + " another, such as run.queue"
                  : "sequencer " + sequencer.name() + " refused a kernel of " + process);
        }
      }
      // Checked after registering: a plugin that is leaving either sees the process or is seen.
      processes.created(process);
      if (owner.isRetired()) {
        throw owner.gone();
      }
    } catch (PluginException e) {
      process.terminate();
      throw e;
    }
    return process;
  }
}
