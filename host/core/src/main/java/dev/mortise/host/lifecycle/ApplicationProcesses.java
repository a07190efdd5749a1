package dev.mortise.host.lifecycle;

import dev.mortise.api.Step;
import dev.mortise.api.process.Awaitable;
import dev.mortise.api.process.Kernel;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.config.ProcessSetting;
import dev.mortise.host.config.Settings;
import dev.mortise.host.plugin.PluginContext;
import dev.mortise.host.process.Admissions;
import dev.mortise.host.process.Plan;
import dev.mortise.host.process.Primitives;
import dev.mortise.host.process.Processes;
import dev.mortise.host.process.Submission;
import dev.mortise.host.settings.ConfigurationException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Starts the processes that the application submits, and those that it has configured. */
public final class ApplicationProcesses {
  private final Settings settings;
  private final Processes processes;
  private final PluginContext context;

  ApplicationProcesses(Settings settings, Processes processes, PluginContext context) {
    this.settings = settings;
    this.processes = processes;
    this.context = context;
  }

  /** Runs a function in a new process. Ending the future in any way terminates the process. */
  public CompletableFuture<Parameter> submit(
      @Nullable String scheduler, String function, Parameter[] given) {
    Parameter[] arguments = given.clone();
    Submission<Parameter> future = Primitives.newSubmission(processes, false);
    return submit(
        future,
        scheduler,
        function,
        context.newKernel(running -> future.setResult(running.call(function, arguments))));
  }

  /** Waits in a new process. */
  public <T> CompletableFuture<T> submit(Awaitable<T> awaitable) {
    Submission<T> future = Primitives.newSubmission(processes, true);
    Step wait =
        Step.await(
            awaitable,
            (running, value) -> {
              future.setResult(value);
              return Step.done();
            });
    return submit(future, null, "wait", context.newSteppedKernel(first -> wait));
  }

  private <T> CompletableFuture<T> submit(
      Submission<T> future, @Nullable String scheduler, String name, Kernel kernel) {
    try {
      future.follow(plan(scheduler, name, kernel).completes(future).start());
      return future;
    } catch (PluginException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private Plan plan(@Nullable String scheduler, String name, Kernel kernel) {
    return context
        .newProcess(name)
        .scheduler(scheduler == null ? context.defaultScheduler() : context.scheduler(scheduler))
        .kernel(kernel);
  }

  /**
   * Checks the configured processes and default scheduler, and makes the processes if there is a
   * batch for them.
   */
  void startConfigured(@Nullable Admissions admissions) {
    if (settings.schedulerOrigin != null) {
      configured(settings.schedulerOrigin, context::defaultScheduler);
    }
    processes.collectInto(admissions);
    try {
      for (ProcessSetting process : settings.processes) {
        configured(
            process.origin(),
            () -> {
              context.prototype(process.function());
              Parameter[] arguments = process.arguments().apply(context);
              Plan plan =
                  plan(
                      process.scheduler(),
                      process.function(),
                      context.newKernel(running -> running.call(process.function(), arguments)));
              if (admissions != null) {
                plan.bodyIsCall().start();
              }
            });
      }
    } finally {
      processes.collectInto(null);
    }
  }

  private void configured(String origin, Runnable action) {
    try {
      action.run();
    } catch (PluginException e) {
      PluginException shown = settings.secrets.hideInFailure(e);
      throw new ConfigurationException(origin + ": " + shown.reason(), shown);
    }
  }
}
