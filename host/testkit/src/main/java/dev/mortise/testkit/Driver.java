package dev.mortise.testkit;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Context;
import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.api.process.ProcessState;
import dev.mortise.api.process.SchedulerControl;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.status.ProcessStatus;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;

/** Runs a test's action in a process, and lets model time move only while that waits. */
final class Driver implements Plugin {
  private volatile Consumer<Context> action = context -> {};

  @Override
  public void configure(Definitions plugin) {
    plugin
        .name("testkit")
        .function(
            "run",
            "",
            (context, args) -> {
              action.accept(context);
              return Value.NOTHING;
            });
  }

  Parameter run(Host host, Function<Context, Parameter> work) {
    AtomicReference<Parameter> result = new AtomicReference<>(Value.NOTHING);
    action =
        context -> {
          letOthersRun(host, context);
          host.until(Duration.ofNanos(SchedulerControl.NEVER));
          try {
            result.set(work.apply(context));
          } finally {
            host.until(Duration.ofNanos(context.now()));
            letOthersRun(host, context);
          }
        };
    CompletableFuture<Parameter> call = host.submit("testkit.run");
    try {
      host.await(call);
      return requireNonNull(result.get());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("the test was interrupted", e);
    } finally {
      call.cancel(true);
    }
  }

  /** Offloaded work ends in model time only when nothing else is ready, and all of it together. */
  private static void letOthersRun(Host host, Context context) {
    String scheduler = context.currentScheduler().orElseThrow().name();
    do {
      context.await(context.offload(() -> true));
    } while (host.processes().stream()
        .anyMatch(other -> isBusy(other) && other.scheduler().orElse("").equals(scheduler)));
  }

  private static boolean isBusy(ProcessStatus process) {
    return process.state() == ProcessState.SUSPENDED
        || (process.state() == ProcessState.WAITING
            && process.waitingFor().map(what -> what.equals("offloaded work")).orElse(true));
  }
}
