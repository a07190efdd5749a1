package dev.mortise.host.process;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Context;
import dev.mortise.api.function.Caller;
import dev.mortise.api.process.PluginProcess;
import dev.mortise.api.process.Scheduler;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.process.SchedulerPolicy;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Failures;
import dev.mortise.host.call.PluginScope;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A scheduler of one version of a plugin, seen from outside. Its lane opens when first needed. */
public final class DefinedScheduler implements Scheduler {
  final PluginScope scope;
  private final String name;
  private final BiFunction<Context, SchedulerControl, SchedulerPolicy> factory;
  private final Processes processes;
  private final ReentrantLock opening = new ReentrantLock();
  private volatile @Nullable SchedulerRuntime lane;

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

  SchedulerRuntime lane() {
    SchedulerRuntime open = lane;
    return open != null ? open : open();
  }

  private SchedulerRuntime open() {
    if (opening.isHeldByCurrentThread()) {
      throw new PluginException("scheduler " + name + " is used by its own factory");
    }
    opening.lock();
    try {
      SchedulerRuntime open = lane;
      if (open == null) {
        open = create();
        processes.addLane(open);
        lane = open;
      }
      return open;
    } finally {
      opening.unlock();
    }
  }

  private SchedulerRuntime create() {
    if (scope.isLeaving()) {
      throw scope.gone();
    }
    SchedulerRuntime created = new SchedulerRuntime(name, processes, this);
    try {
      return scope.callUngated(
          () -> {
            created.adopt(
                requireNonNull(
                    factory.apply(scope.context(), new PolicyControl(created)),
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
    return lane().now();
  }

  @Override
  public boolean attach(Caller caller, PluginProcess process, Parameter... parameters) {
    HostProcess target = HostProcess.of(process);
    HostProcess current = target.checkOwned("attach");
    boolean taken = admit(target, List.of(parameters));
    if (taken && current == target) {
      processes.checkpoint();
    }
    return taken;
  }

  boolean admit(HostProcess process, List<Parameter> parameters) {
    return locked(open -> admitLocked(open, process, parameters));
  }

  boolean admitLocked(SchedulerRuntime open, HostProcess process, List<Parameter> parameters) {
    if (process.turn.lane().scheduler != null
        || process.turn.isEnding()
        || scope.isLeaving()
        || !offer(open, "attach", () -> open.policy().attach(process, parameters))) {
      return false;
    }
    if (!process.turn.attach(open)) {
      offer(open, "detach", () -> open.policy().detach(process, List.of()));
    }
    return true;
  }

  @Override
  public boolean detach(Caller caller, PluginProcess process, Parameter... parameters) {
    HostProcess target = HostProcess.of(process);
    target.checkOwned("detach");
    return locked(
        open -> {
          if (target.turn.lane() != open
              || target.turn.isEnding()
              || !offer(open, "detach", () -> open.policy().detach(target, List.of(parameters)))) {
            return false;
          }
          if (!target.turn.isEnding()) {
            target.turn.detach(processes.limbo);
          }
          return true;
        });
  }

  @Override
  public boolean sendNotification(Parameter... parameters) {
    List<Parameter> given = List.of(parameters);
    return locked(open -> offer(open, "notification", () -> open.policy().onNotification(given)));
  }

  @Override
  public String print() {
    return locked(
        open -> open.call(() -> requireNonNull(open.policy().print(), "print returned null")));
  }

  @Override
  public <T> T policy(Class<T> type) {
    SchedulerPolicy policy = lane().policy();
    if (!scope.isLive()) {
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

  private static boolean offer(SchedulerRuntime open, String callback, Callable<Boolean> question) {
    try {
      return open.call(question);
    } catch (PluginException e) {
      open.warn(callback, e);
      return false;
    }
  }

  <T> T locked(Function<SchedulerRuntime, T> action) {
    ThreadState seat = processes.seat();
    if (seat.held != null) {
      throw new PluginException(
          "a callback of scheduler "
              + seat.held.name
              + " cannot wait for an answer from scheduler "
              + name);
    }
    SchedulerRuntime open = lane();
    open.lock(seat);
    try {
      if (open.isClosed()) {
        throw scope.gone();
      }
      return action.apply(open);
    } finally {
      open.unlock();
    }
  }

  @Override
  public String toString() {
    return "scheduler " + name;
  }
}
