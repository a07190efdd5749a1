package dev.mortise.cli;

import dev.mortise.cli.install.Remover;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Deletes a plugin from the plugin folders, unless others need it.")
final class RemoveCommand extends HostCommand {
  @Parameters(
      paramLabel = "NAME",
      arity = "1..*",
      description = "A plugin's name. Several are removed together.")
  List<String> names = new ArrayList<>();

  @Override
  int run(Output output) throws IOException {
    ChangeReport.print(new Remover(deployment(output)).remove(names), output);
    return Main.DONE;
  }
}
