package dev.mortise.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(description = "Prints a completion script for bash and zsh.")
final class CompletionCommand extends BaseCommand {
  @Override
  int run(Output output) {
    String script = AutoComplete.bash("mortise", Main.everyCommand());
    output.report(() -> new Json().put("script", script).value(), () -> script);
    return Main.DONE;
  }
}
