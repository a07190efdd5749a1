package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.mortise.api.Context;
import dev.mortise.api.function.Caller;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A scheduler of one version of a plugin, seen from outside. It starts when first needed. */
public final class DefinedScheduler implements Scheduler, Admissions.Target {
  private static final long POLL = TimeUnit.MICROSECONDS.toNanos(500);

  private final PluginScope scope;
  private final String name;
  private final BiFunction<Context, SchedulerControl, SchedulerPolicy> factory;
  private final Processes processes;

  /** Held while the factory runs. */
  private final ReentrantLock opening = new ReentrantLock();

  private volatile @Nullable SchedulerRuntime runtime;

  public DefinedScheduler(
      String name,
      BiFunction<Context, SchedulerControl, SchedulerPolicy> factory,
      PluginScope scope,
      Processes processes) {
    this.name = name;
    this.factory = factory;
    this.scope = scope;
    this.processes = processes;
  }

  SchedulerRuntime runtime() {
    SchedulerRuntime open = runtime;
    return open != null ? open : open();
  }

  private SchedulerRuntime open() {
    if (opening.isHeldByCurrentThread()) {
      throw new PluginException("scheduler " + name + " is used by its own factory");
    }
    opening.lock();
    try {
      SchedulerRuntime open = runtime;
      if (open == null) {
        open = create();
        processes.addRuntime(open);
        runtime = open;
      }
      return open;
    } finally {
      opening.unlock();
    }
  }

  private SchedulerRuntime create() {
    if (scope.isRetired()) {
      throw scope.gone();
    }
    SchedulerRuntime created = processes.newRuntime(this, scope);
    try {
      return scope.callBack(
          () -> {
            created.adopt(
                requireNonNull(
                    factory.apply(scope.context(), new PolicyControl(created, processes)),
                    "the factory returned null"));
            return created;
          });
    } catch (PluginException e) {
      throw new PluginException(
          "scheduler " + name + " cannot be made: " + Failures.describe(e), e);
    }
  }

  @Override
  public String name() {
    return name;
  }

  public long now() {
    return runtime().now();
  }

  @Override
  public boolean attach(Caller caller, PluginProcess process, Parameter... parameters) {
    HostProcess target = HostProcess.of(process);
    HostProcess current = target.checkOwned("attach");
    boolean taken = admit(target, List.of(parameters));
    if (taken && current == target) {
      processes.current().checkpoint();
    }
    return taken;
  }

  boolean admit(HostProcess process, List<Parameter> parameters) {
    SchedulerRuntime open = lockToAsk();
    try {
      return admitLocked(open, process, parameters);
    } finally {
      open.lock.unlock();
    }
  }

  @Override
  public void admitAll(List<ThreadState.Admission> group) {
    SchedulerRuntime open;
    try {
      open = lockToAsk();
    } catch (PluginException e) {
      group.forEach(entry -> fail(HostProcess.of(entry.process()), e));
      return;
    }
    try {
      for (ThreadState.Admission entry : group) {
        HostProcess process = HostProcess.of(entry.process());
        if (!admitLocked(open, process, entry.parameters())) {
          fail(process, new PluginException(this + " refused it"));
        }
      }
    } finally {
      open.lock.unlock();
    }
  }

  private static void fail(HostProcess process, PluginException why) {
    if (!process.scheduling().runtime().hasPolicy()) {
      process.scheduling().abort(ProcessState.ERROR, why);
    }
  }

  private boolean admitLocked(
      SchedulerRuntime open, HostProcess process, List<Parameter> parameters) {
    SchedulingState scheduling = process.scheduling();
    if (scheduling.runtime().hasPolicy()
        || scheduling.isEnding()
        || scope.isRetired()
        || !offer(open, "attach", () -> open.policy().attach(process, parameters))) {
      return false;
    }
    if (!scheduling.attach(open)) {
      offer(open, "detach", () -> open.policy().detach(process, List.of()));
    }
    return true;
  }

  @Override
  public boolean detach(Caller caller, PluginProcess process, Parameter... parameters) {
    HostProcess target = HostProcess.of(process);
    target.checkOwned("detach");
    SchedulingState scheduling = target.scheduling();
    SchedulerRuntime open = lockToAsk();
    try {
      if (scheduling.runtime() != open
          || scheduling.isEnding()
          || !offer(open, "detach", () -> open.policy().detach(target, List.of(parameters)))) {
        return false;
      }
      if (!scheduling.isEnding()) {
        scheduling.detach(processes.unattached());
      }
      return true;
    } finally {
      open.lock.unlock();
    }
  }

  @Override
  public boolean sendNotification(Parameter... parameters) {
    List<Parameter> given = List.of(parameters);
    SchedulerRuntime open = lockToAsk();
    try {
      return offer(open, "notification", () -> open.policy().onNotification(given));
    } finally {
      open.lock.unlock();
    }
  }

  @Override
  public String print() {
    SchedulerRuntime open = lockToAsk();
    try {
      return open.call(() -> requireNonNull(open.policy().print(), "print returned null"));
    } finally {
      open.lock.unlock();
    }
  }

  @Override
  public <T> T policy(Class<T> type) {
    SchedulerPolicy policy = runtime().policy();
    if (scope.hasEnded()) {
      throw scope.gone();
    }
    if (!type.isInstance(policy)) {
      throw new PluginException(
          "the policy of scheduler "
              + name
              + " is not a "
              + type.getName()
              + (type.getPackageName().equals(policy.getClass().getPackageName())
                      && type.getClassLoader() != policy.getClass().getClassLoader()
                  ? ", because the caller has its own copy of "
                      + type.getPackageName()
                      + "; give that dependency the scope 'provided', and list the package in"
                      + " Mortise-Imports"
                  : ""));
    }
    return type.cast(policy);
  }

  /** Asks the policy, whose lock the caller holds. What it throws counts as a refusal. */
  private static boolean offer(SchedulerRuntime open, String callback, Callable<Boolean> question) {
    open.lock.lock(open.lock.holder());
    try {
      return open.call(question);
    } catch (PluginException e) {
      open.warn(callback, e);
      return false;
    } finally {
      open.lock.unlock();
    }
  }

  /** Takes the scheduler's lock at a time when its policy can answer a question. */
  private SchedulerRuntime lockToAsk() {
    ThreadState thread = processes.currentThread();
    SchedulerLock held = thread.held();
    if (held != null) {
      throw new PluginException(
          "a callback of "
              + requireNonNullElse(held.scheduler(), "the host")
              + " cannot wait for an answer from "
              + this);
    }
    thread.checkStack();
    SchedulerRuntime open = runtime();
    while (!tryLockToAsk(open, thread)) {
      LockSupport.parkNanos(this, POLL);
    }
    return open;
  }

  @SuppressWarnings("LockNotBeforeTry") // The second hold is the caller's.
  private boolean tryLockToAsk(SchedulerRuntime open, ThreadState thread) {
    boolean isInUpgrade = thread.stack().isInLifecycle();
    open.lock.lock(thread);
    try {
      if (open.isClosed()) {
        throw scope.gone();
      }
      if (open.lock.isCallbackWaiting() && isInUpgrade && scope.stacks().gate() != null) {
        throw new PluginException(
            this + " cannot answer now, because one of its routines waits for this upgrade");
      }
      if (open.lock.isCallbackWaiting() || (open.isPaused() && !isInUpgrade)) {
        return false;
      }
      open.lock.lock(thread);
      return true;
    } finally {
      open.lock.unlock();
    }
  }

  @Override
  public String toString() {
    return "scheduler " + name;
  }
}
