package dev.mortise.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Shows a plugin or a function: prototypes, help, options, uses and users.")
final class DescribeCommand extends HostCommand {
  @Parameters(paramLabel = "NAME", description = "A plugin, or plugin.entry.")
  String name = "";

  @Override
  int run(Output output) {
    new Description(builder(output).withoutProcesses().check()).print(name, output);
    return Main.DONE;
  }
}
