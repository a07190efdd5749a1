package dev.mortise.cli;

import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.RunResult;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description =
        "Starts the plugins and the configured processes; ends when they do, or on Ctrl-C.")
final class RunCommand extends LiveCommand {
  private static final Pattern TIME_PART =
      Pattern.compile("\\G(\\d{1,19}(?:\\.\\d{1,9})?)(ns|us|ms|s|m|h|d)");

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
      builder.until(time(until));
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
      TimeUnit.NANOSECONDS.sleep(until == null ? Long.MAX_VALUE : time(until).toNanos());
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

  private static Duration time(String text) {
    Matcher part = TIME_PART.matcher(text);
    BigDecimal nanos = BigDecimal.ZERO;
    int end = 0;
    for (; part.find(); end = part.end()) {
      TimeUnit unit =
          switch (part.group(2)) {
            case "ns" -> TimeUnit.NANOSECONDS;
            case "us" -> TimeUnit.MICROSECONDS;
            case "ms" -> TimeUnit.MILLISECONDS;
            case "s" -> TimeUnit.SECONDS;
            case "m" -> TimeUnit.MINUTES;
            case "h" -> TimeUnit.HOURS;
            default -> TimeUnit.DAYS;
          };
      nanos =
          nanos.add(new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unit.toNanos(1))));
    }
    if (end == 0
        || end < text.length()
        || nanos.compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) >= 0) {
      throw new ConfigurationException(
          "--until "
              + text
              + " is not a time below 292 years; write numbers with ns, us, ms, s, m, h or d, such"
              + " as 24h");
    }
    return Duration.ofNanos(nanos.longValue());
  }
}
