package dev.mortise.cli;

import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.PluginState;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that starts a host, and stops it in order however the command ends. */
abstract class LiveCommand extends HostCommand {
  @Option(
      names = "--trace",
      paramLabel = "FILE",
      description = "Records what happens:%nFILE.json for Perfetto, FILE.html for a browser.")
  @Nullable Path trace;

  /** Whether to tell the user of changes to plugins. Not while the host starts or stops. */
  volatile boolean notesChanges;

  private @Nullable Host host;
  private @Nullable TraceFile traceFile;
  private volatile boolean stopped;

  /** Adds the command's own settings. */
  abstract void prepare(HostBuilder builder, Output output, Optional<HostObserver> tracer)
      throws IOException, InterruptedException;

  /** Starts the host. */
  Host launch(HostBuilder builder) {
    return builder.start();
  }

  abstract int use(Host started, Output output) throws IOException, InterruptedException;

  @Override
  final int run(Output output) throws IOException, InterruptedException {
    HostBuilder builder = builder(output);
    traceFile = trace == null ? null : new TraceFile(trace);
    Optional<HostObserver> tracer =
        traceFile == null ? Optional.empty() : Optional.of(traceFile.recorder());
    tracer.ifPresent(builder::observer);
    builder.onPluginChange(
        plugin -> {
          // A plugin that has failed or waits is a warning already.
          if (notesChanges
              && plugin.state() != PluginState.FAILED
              && plugin.state() != PluginState.WAITING) {
            output.note(plugin.toString());
          }
        });
    prepare(builder, output, tracer);
    Runtime.getRuntime().addShutdownHook(new ShutdownHook(() -> stopOnSignal(output)));
    try {
      return use(start(builder), output);
    } finally {
      stop(output);
    }
  }

  private synchronized Host start(HostBuilder builder) {
    host = launch(builder);
    return host;
  }

  private void stopOnSignal(Output output) {
    if (stopped) {
      return;
    }
    try {
      stop(output);
    } catch (IOException e) {
      output.warning("the trace cannot be written: " + e, e);
    }
  }

  private synchronized void stop(Output output) throws IOException {
    if (host != null && !stopped) {
      host.close();
      stopped = true;
      if (traceFile != null) {
        traceFile.write().ifPresent(output::note);
      }
    }
  }
}
