package dev.mortise.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Shows a plugin or a function: prototypes, help, options, uses and users.")
final class DescribeCommand extends HostCommand {
  @Parameters(paramLabel = "NAME", description = "A plugin, or plugin.entry.")
  String name = "";

  @Option(names = "--java", description = "Prints a Java interface to bind to the plugin.")
  boolean asJava;

  @Override
  int run(Output output) {
    Description description = new Description(builder(output).withoutProcesses().check());
    if (asJava) {
      description.printJava(name, output);
    } else {
      description.print(name, output);
    }
    return Main.DONE;
  }
}
