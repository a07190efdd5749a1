package dev.mortise.cli;

import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.RunResult;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description =
        "Starts the plugins and the configured processes; ends when they do, or on Ctrl-C.")
final class RunCommand extends LiveCommand {
  @Option(
      names = "--watch",
      description = "Applies changes to the folders, and stays until Ctrl-C.")
  boolean watch;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "Ends at this time on the schedulers' clocks, such as 24h or 1m30s.")
  @Nullable String until;

  @Option(
      names = "--scheduler",
      paramLabel = "NAME",
      description = "The default scheduler, such as ssm.simulated.")
  @Nullable String scheduler;

  @Override
  boolean watches() {
    return watch || super.watches();
  }

  @Override
  void prepare(HostBuilder builder, Output output, Optional<HostObserver> tracer) {
    builder.watch(watches());
    if (until != null) {
      builder.until(Times.parse("--until", until));
    }
    if (scheduler != null) {
      builder.defaultScheduler(scheduler);
    }
  }

  @Override
  int use(Host host, Output output) throws InterruptedException {
    if (watches()) {
      notesChanges = true;
      output.note("watching for changes; Ctrl-C stops");
      TimeUnit.NANOSECONDS.sleep(
          until == null ? Long.MAX_VALUE : Times.parse("--until", until).toNanos());
      notesChanges = false;
    }
    RunResult result = host.run();
    boolean stalled = result.ending() == RunResult.Ending.STALLED;
    if (stalled) {
      output.note(result.toString());
    }
    output.report(
        () ->
            new Json()
                .put("ending", result.ending().name())
                .put("failedProcesses", result.failedProcesses())
                .put("remaining", result.remaining(), Reports::process)
                .value(),
        () -> "");
    return stalled || result.failedProcesses() > 0 ? Main.FAILED : Main.DONE;
  }
}
