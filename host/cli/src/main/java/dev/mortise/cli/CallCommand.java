package dev.mortise.cli;

import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.text.ArgumentReader;
import dev.mortise.host.text.Suggestions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Runs a function in a new process, and prints its result.")
final class CallCommand extends LiveCommand {
  @Option(
      names = "--scheduler",
      paramLabel = "NAME",
      description = "The process's scheduler, such as ssm.simulated.")
  @Nullable String scheduler;

  @Parameters(index = "0", paramLabel = "FUNCTION", description = "plugin.entry")
  String function = "";

  @Parameters(
      index = "1..*",
      paramLabel = "ARG",
      description =
          "Read as the prototype expects; JSON gives a LIST or a MAP. TYPE:text forces a type,"
              + " null:TYPE gives its null, and -- ends the options.")
  List<String> arguments = new ArrayList<>();

  private CompletableFuture<Parameter> call = new CompletableFuture<>();

  @Override
  void prepare(HostBuilder builder, Output output, Optional<HostObserver> tracer) {
    if (function.equals("-h")) {
      throw new ConfigurationException("for help with call, write --help");
    }
    if (function.startsWith("-")) {
      throw new ConfigurationException(
          "unknown option "
              + function
              + Suggestions.didYouMean(
                  function,
                  List.of(
                      "--plugins",
                      "--config",
                      "--set",
                      "--lock",
                      "--trace",
                      "--scheduler",
                      "--json",
                      "--verbose",
                      "--help")));
    }
    builder.withoutProcesses().watch(false);
  }

  /** The call begins with the plugins' processes, so that in model time every run is the same. */
  @Override
  Host launch(HostBuilder builder) {
    return builder.startFor(
        host -> {
          try {
            call = submit(host, scheduler, function, arguments);
          } catch (PluginException e) {
            call.completeExceptionally(e);
          }
        });
  }

  @Override
  int use(Host host, Output output) throws InterruptedException {
    if (!host.hasFunction(function)) {
      noteIfNoFolder(output);
    }
    output.result(host.await(call));
    return Main.DONE;
  }

  static CompletableFuture<Parameter> submit(
      Host host, @Nullable String scheduler, String function, List<String> words) {
    Parameter[] parameters = new ArgumentReader(host, function).read(words);
    if (scheduler == null) {
      return host.submit(function, parameters);
    }
    try {
      return host.submitOn(host.scheduler(scheduler).name(), function, parameters);
    } catch (PluginException e) {
      throw new ConfigurationException(e.reason(), e);
    }
  }
}
