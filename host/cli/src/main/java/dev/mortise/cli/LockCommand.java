package dev.mortise.cli;

import dev.mortise.api.value.Value;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;

@Command(description = "Pins the SHA-256 of each JAR in a lock file, running none of their code.")
final class LockCommand extends HostCommand {
  @Override
  int run(Output output) {
    List<Path> jars = builder(output).writeLockFile(lockFile());
    output.report(
        () ->
            new Json()
                .put("file", lockFile().toAbsolutePath().toString())
                .put("jars", jars, jar -> Value.of(jar.toString()))
                .value(),
        () ->
            "pinned " + jars.size() + (jars.size() == 1 ? " JAR" : " JARs") + " in " + lockFile());
    return Main.DONE;
  }
}
