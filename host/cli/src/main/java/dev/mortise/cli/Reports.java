package dev.mortise.cli;

import dev.mortise.api.Health;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.Value;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.status.ProcessStatus;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The statuses of plugins and processes, as text and as JSON. */
final class Reports {
  private Reports() {}

  static void list(List<PluginStatus> plugins, Output output) {
    output.report(
        () -> new Json().put("plugins", plugins, plugin -> summary(plugin).value()).value(),
        () -> {
          boolean showsHealth = plugins.stream().anyMatch(plugin -> plugin.health().isPresent());
          List<String> header = new ArrayList<>(List.of("NAME", "VERSION", "STATE", "FILE"));
          header.addAll(showsHealth ? List.of("HEALTH", "REASON") : List.of("REASON"));
          List<List<String>> rows = new ArrayList<>(List.of(header));
          for (PluginStatus plugin : plugins) {
            List<String> row =
                new ArrayList<>(
                    List.of(
                        plugin.name(),
                        plugin.version().orElse("-"),
                        plugin.state().name(),
                        fileName(plugin)));
            if (showsHealth) {
              row.add(plugin.health().map(Health::toString).orElse("-"));
            }
            row.add(plugin.reason().orElse(""));
            rows.add(row);
          }
          return Output.table(rows);
        });
  }

  static Json summary(PluginStatus plugin) {
    return new Json()
        .put("name", plugin.name())
        .put("version", plugin.version())
        .put("state", plugin.state().name())
        .put("file", plugin.file())
        .put("reason", plugin.reason())
        .put("health", plugin.health().map(Reports::health).orElse(Value.nullOf(BuiltinType.MAP)));
  }

  private static Value health(Health health) {
    return new Json().put("level", health.level().name()).put("detail", health.detail()).value();
  }

  private static String fileName(PluginStatus plugin) {
    return plugin.file().map(file -> file.getFileName().toString()).orElse("(class path)");
  }

  static Value process(ProcessStatus process) {
    return new Json()
        .put("name", process.name())
        .put("plugin", process.plugin())
        .put("scheduler", process.scheduler())
        .put("state", process.state().name())
        .put("waitingFor", process.waitingFor())
        .value();
  }

  static void processes(List<ProcessStatus> processes, Output output) {
    output.report(
        () -> new Json().put("processes", processes, Reports::process).value(),
        () -> {
          List<List<String>> rows =
              new ArrayList<>(
                  List.of(List.of("PROCESS", "PLUGIN", "SCHEDULER", "STATE", "WAITS FOR")));
          for (ProcessStatus process : processes) {
            rows.add(
                List.of(
                    process.name(),
                    process.plugin().orElse("-"),
                    process.scheduler().orElse("-"),
                    process.state().name(),
                    process.waitingFor().orElse("")));
          }
          return Output.table(rows);
        });
  }

  static boolean isUse(Declaration declaration) {
    return declaration.kind() == Declaration.Kind.USE
        || declaration.kind() == Declaration.Kind.OPTIONAL_USE;
  }

  /** Returns one status for each name: the version that runs, if any does. */
  static Collection<PluginStatus> current(List<PluginStatus> plugins) {
    Map<String, PluginStatus> byName = new TreeMap<>();
    for (PluginStatus plugin : plugins) {
      byName.merge(plugin.name(), plugin, (a, b) -> a.state().compareTo(b.state()) <= 0 ? a : b);
    }
    return byName.values();
  }
}
