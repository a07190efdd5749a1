package dev.mortise.cli;

import dev.mortise.cli.install.FolderChange;
import dev.mortise.cli.install.Installer;
import dev.mortise.cli.install.MavenOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(description = "Checks a plugin, and puts it into the plugin folder with its libraries.")
final class InstallCommand extends HostCommand {
  @Parameters(
      paramLabel = "GROUP:ARTIFACT:VERSION|FILE",
      arity = "1..*",
      description = "Maven coordinates, a JAR or a ZIP. Several are installed together.")
  List<String> sources = new ArrayList<>();

  @Option(
      names = "--repository",
      paramLabel = "[ID::]URL",
      description = "A Maven repository to search first; may be repeated.")
  List<String> repositories = new ArrayList<>();

  @Option(
      names = "--settings",
      paramLabel = "FILE",
      description = "Maven's settings.%nDefault: ~/.m2/settings.xml, if it exists.")
  @Nullable Path settings;

  @Option(names = "--offline", description = "Uses only Maven's local repository.")
  boolean offline;

  @Option(names = "--no-libraries", description = "Installs the plugin's own JAR alone.")
  boolean withoutLibraries;

  @Override
  int run(Output output) throws IOException {
    FolderChange change =
        new Installer(
                deployment(output),
                new MavenOptions(repositories, settings, offline),
                !withoutLibraries)
            .install(sources);
    ChangeReport.print(change, output);
    return Main.DONE;
  }
}
