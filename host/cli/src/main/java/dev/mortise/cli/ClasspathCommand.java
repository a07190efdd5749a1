package dev.mortise.cli;

import dev.mortise.api.value.Value;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

@Command(
    description =
        "Prints the class path of the API, the host and the bundled plugins, for javac and java.")
final class ClasspathCommand extends HostCommand {
  @Override
  int run(Output output) {
    List<String> entries =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .map(entry -> Path.of(entry).toAbsolutePath().normalize())
            .filter(
                entry ->
                    !String.valueOf(entry.getFileName()).matches("(mortise-cli|picocli|jline).*"))
            .map(Path::toString)
            .sorted()
            .toList();
    output.report(
        () -> new Json().put("classpath", entries, Value::of).value(),
        () -> String.join(File.pathSeparator, entries));
    return Main.DONE;
  }
}
