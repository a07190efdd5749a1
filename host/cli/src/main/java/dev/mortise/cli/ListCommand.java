package dev.mortise.cli;

import dev.mortise.host.Host;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

@Command(description = "Starts the plugins, and lists each with its state.")
final class ListCommand extends HostCommand {
  @Override
  int run(Output output) {
    // Time stands still, since nothing is to run. The table gives the reasons that would be
    // warnings.
    List<String> reasons = new ArrayList<>();
    Map<String, @Nullable Throwable> warnings = Collections.synchronizedMap(new LinkedHashMap<>());
    try (Host host =
        builder(output).withoutProcesses().until(Duration.ZERO).onWarning(warnings::put).start()) {
      Reports.list(host.plugins(), output);
      host.plugins().forEach(plugin -> reasons.add(plugin.toString()));
    }
    warnings.forEach(
        (message, cause) -> {
          if (verbose || !reasons.contains(message)) {
            output.warning(message, cause);
          }
        });
    return Main.DONE;
  }
}
