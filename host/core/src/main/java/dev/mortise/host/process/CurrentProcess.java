package dev.mortise.host.process;

import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Guard;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.Wait;
import dev.mortise.host.call.CallStack;
import dev.mortise.host.call.CallStacks;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.StackReserve;
import dev.mortise.host.wait.UpgradeSignal;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the calling thread can do as a process: wait, yield and take guards. */
public final class CurrentProcess {
  private final CallStacks stacks;

  CurrentProcess(CallStacks stacks) {
    this.stacks = stacks;
  }

  private ThreadState thread() {
    return ThreadState.current(stacks);
  }

  /** Throws {@link StackOverflowError} unless there is room to wake a process. */
  public void checkStack() {
    try {
      StackReserve.check();
    } catch (StackOverflowError e) {
      // Only now is it worth finding out whether the thread needs the room.
      thread().checkStack();
    }
  }

  /**
   * A scheduler's plugin asks this before it lets a process change its state, so stack is checked.
   */
  public Optional<PluginProcess> process() {
    ThreadState thread = thread();
    thread.checkStack();
    ThreadState.Running kernel = thread.currentKernel();
    return kernel == null ? Optional.empty() : Optional.of(kernel.process());
  }

  /** Returns whether this thread runs a kernel's own code. */
  public boolean isInKernel() {
    CallStack stack = stacks.current();
    return stack.role() instanceof ThreadState thread
        && thread.currentKernel() != null
        && !stack.isInCallback();
  }

  public Optional<Scheduler> scheduler() {
    SchedulerRuntime runtime = SchedulerRuntime.of(thread());
    return runtime == null ? Optional.empty() : Optional.ofNullable(runtime.lock.scheduler());
  }

  public <T extends @Nullable Object> T await(Awaitable<T> awaitable, Wait wait) {
    ThreadState thread = thread();
    return HostProcess.kernelOf(thread, "wait").await(awaitable, wait, thread);
  }

  public void checkpoint() {
    ThreadState thread = thread();
    if (thread.currentKernel() instanceof ThreadKernel kernel) {
      kernel.checkpoint(thread);
    } else if (thread.currentKernel() instanceof StepKernel kernel
        && kernel.process().scheduling().isStray()) {
      kernel.regainTurn(thread);
    }
  }

  public void suspendKernel() {
    ThreadState thread = thread();
    HostKernel kernel = HostProcess.kernelOf(thread, "suspend a kernel");
    kernel.checkCanBlock("suspend itself");
    ((ThreadKernel) kernel).suspend(thread);
  }

  public Guard acceptNotifications() {
    HostProcess process = HostProcess.kernelOf(thread(), "accept notifications").process();
    process.signals().accept(1);
    return process.guard(() -> process.signals().accept(-1));
  }

  public Guard holdInterruptions() {
    HostProcess process = HostProcess.kernelOf(thread(), "hold interruptions").process();
    process.signals().hold(1);
    return process.guard(() -> process.signals().hold(-1));
  }

  /** Keeps upgrades of a plugin from stopping the current process or thread. */
  public Guard holdUpgrades(PluginScope plugin) {
    ThreadState thread = thread();
    if (!(thread.currentKernel() instanceof HostKernel kernel)) {
      return plugin.openSection();
    }
    thread.checkStack();
    HostProcess process = kernel.process();
    process.work().addGuards(1);
    return process.guard(
        () -> {
          process.work().addGuards(-1);
          if (process.scheduling().hold() != null) {
            process.scheduling().review();
          }
        });
  }

  /** Blocks until a signal is given, holding neither a turn nor a scheduler's lock if it can. */
  public void awaitUpgrade(UpgradeSignal signal) {
    ThreadState thread = thread();
    SchedulerLock held = thread.held();
    if (held != null) {
      held.waitUnlocked(signal::await);
    } else if (thread.stack().isInCallback()
        || !(thread.kernel() instanceof HostKernel kernel && kernel.awaitUpgrade(signal, thread))) {
      signal.await();
    }
  }

  /** Makes a change of plugins. A process gives up its turn meanwhile, since others may need it. */
  public <T> T withoutTurn(Supplier<T> change) {
    ThreadState thread = thread();
    if (!(thread.currentKernel() instanceof HostKernel kernel)
        || !kernel.process().scheduling().surrenderTurn(thread)) {
      return change.get();
    }
    // It runs as a plain thread, whatever the change's listeners do.
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    thread.leaveKernel();
    try {
      return change.get();
    } finally {
      kernel.regainTurn(thread);
      Thread.currentThread().setContextClassLoader(loader);
    }
  }
}
