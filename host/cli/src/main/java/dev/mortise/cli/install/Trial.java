package dev.mortise.cli.install;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.mortise.host.HostBuilder;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** What a host would make of the folders, before or after a change. Nothing is started. */
record Trial(List<PluginStatus> plugins) {
  static Trial of(HostBuilder host, Collection<Path> without) {
    return new Trial(host.withoutProcesses().checkWithout(without));
  }

  static HostBuilder quiet(HostBuilder host) {
    return host.onWarning((message, cause) -> {});
  }

  /** Tries the folders as they are. If their configuration is refused, nothing would run. */
  static Trial ofPresent(Deployment deployment) {
    try {
      return of(quiet(deployment.host().get()), List.of());
    } catch (ConfigurationException e) {
      return new Trial(List.of());
    }
  }

  /** Returns the plugins in a JAR, a sub-folder or a whole plugin folder. */
  List<PluginStatus> in(Path place) {
    return plugins.stream()
        .filter(plugin -> plugin.file().filter(file -> file.startsWith(place)).isPresent())
        .toList();
  }

  List<PluginStatus> faulty() {
    return plugins.stream()
        .filter(it -> it.state() == PluginState.FAILED || it.state() == PluginState.WAITING)
        .toList();
  }

  /** Returns the plugins that ran in an earlier trial, and are still here but would not run. */
  List<PluginStatus> brokenSince(Trial before) {
    Set<String> runs = active();
    return before.plugins.stream()
        .filter(plugin -> plugin.state() == PluginState.ACTIVE && !runs.contains(plugin.name()))
        .filter(plugin -> !faultsOf(List.of(plugin)).isEmpty())
        .toList();
  }

  /**
   * Matches by file too: a plugin that lacks an import cannot be configured, and so has no name.
   */
  List<PluginStatus> faultsOf(List<PluginStatus> earlier) {
    return faulty().stream()
        .filter(
            now ->
                earlier.stream()
                    .anyMatch(
                        then ->
                            then.name().equals(now.name())
                                || (then.file().isPresent() && then.file().equals(now.file()))))
        .toList();
  }

  /** Warns of JARs that were only a library of a plugin that has gone, and now stand alone. */
  void warnOfStrays(Trial before, Deployment deployment) {
    for (PluginStatus plugin : faulty()) {
      if (!before.plugins.isEmpty() && plugin.file().map(before::in).orElse(plugins).isEmpty()) {
        deployment.warn(plugin.file().orElseThrow() + " is left, and no plugin uses it any more");
      }
    }
  }

  private Set<String> active() {
    return plugins.stream()
        .filter(plugin -> plugin.state() == PluginState.ACTIVE)
        .map(PluginStatus::name)
        .collect(toSet());
  }

  static String names(List<PluginStatus> plugins) {
    return plugins.stream().map(PluginStatus::name).distinct().collect(joining(", "));
  }

  /** Returns each plugin's state and reason, on indented lines of its own. */
  static String reasons(List<PluginStatus> plugins) {
    return plugins.stream()
        .map(plugin -> "\n  " + plugin.toString().replace("\n", "\n    "))
        .collect(joining());
  }
}
