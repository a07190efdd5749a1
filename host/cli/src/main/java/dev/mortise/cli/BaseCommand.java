package dev.mortise.cli;

import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.settings.ConfigurationException;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Option;

/**
 * What every command has: the options for its output, and the turning of failures into exit codes.
 */
abstract class BaseCommand implements Callable<Integer> {
  @Option(names = "--json", description = "Prints the result as JSON.")
  boolean json;

  @Option(names = "--verbose", description = "Adds stack traces to problems.")
  boolean verbose;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  abstract int run(Output output) throws IOException, InterruptedException;

  @Override
  public final Integer call() throws InterruptedException {
    Output output = new Output(json, verbose);
    try {
      int exitCode = run(output);
      if (System.out.checkError()) {
        throw new PluginException(Interruption.DEVICE, "standard output cannot be written");
      }
      return exitCode;
    } catch (IOException e) {
      output.failure(new PluginException(Interruption.DEVICE, e.toString(), e));
      return Main.FAILED;
    } catch (PluginException e) {
      output.failure(e);
      return e instanceof ConfigurationException ? Main.WRONG_USAGE : Main.FAILED;
    } catch (RuntimeException e) {
      output.failure(new PluginException(e + "; --verbose shows where", e));
      return Main.FAILED;
    }
  }
}
