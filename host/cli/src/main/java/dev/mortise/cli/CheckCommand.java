package dev.mortise.cli;

import static java.util.stream.Collectors.joining;

import dev.mortise.api.value.Value;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;

@Command(description = "Loads and resolves without starting anything, and prints every problem.")
final class CheckCommand extends HostCommand {
  @Override
  int run(Output output) throws IOException {
    List<PluginStatus> plugins = builder(output).withoutProcesses().check();
    List<PluginStatus> faulty =
        plugins.stream()
            .filter(
                plugin ->
                    plugin.state() == PluginState.FAILED || plugin.state() == PluginState.WAITING)
            .toList();
    if (faulty.isEmpty() && configuresProcesses()) {
      // Only now, so that a process of a faulty plugin does not hide why that is faulty.
      builder(output).onWarning((message, cause) -> {}).check();
    }
    List<MissingClasses.Hint> hints = MissingClasses.find(plugins, configured());
    if (!json) {
      hints.forEach(hint -> output.note("hint: " + hint.message()));
    }
    output.report(
        () ->
            new Json()
                .put("ok", Value.of(faulty.isEmpty()))
                .put("checked", plugins.size())
                .put("problems", faulty, plugin -> Reports.summary(plugin).value())
                .put("hints", hints, MissingClasses.Hint::toJson)
                .value(),
        () ->
            faulty.stream()
                    .map(plugin -> plugin.toString().replace("\n", "\n  ") + "\n")
                    .collect(joining())
                + plugins.size()
                + " plugins checked, "
                + (faulty.isEmpty() ? "no problems" : faulty.size() + " cannot run"));
    return faulty.isEmpty() ? Main.DONE : Main.FAILED;
  }
}
