package dev.mortise.flink;

import static java.util.stream.Collectors.joining;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a folder holds, as the client that plans a job sees it. No plugin is started and no
 * reference is expanded. No host, thread or file is left afterwards.
 *
 * @param problems a line for each JAR or plugin that cannot run
 */
record Inspection(List<PluginStatus> plugins, List<String> problems) {
  private static final Logger LOG = LoggerFactory.getLogger(Inspection.class);
  private static final String JOB = "the_flink_job";

  static Inspection of(HostSettings settings) {
    return of(settings, builder -> builder);
  }

  /** Raises FAILURE unless a plugin of the folder can serve an interface. */
  static void prove(HostSettings settings, String plugin, Class<?> contract) {
    Inspection inspection =
        of(settings, builder -> builder.plugin(job -> job.name(JOB).bind(plugin, contract)));
    if (inspection.plugins().stream()
        .noneMatch(status -> status.name().equals(JOB) && status.state() == PluginState.ACTIVE)) {
      throw new PluginException(
          "%s cannot be bound to plugin %s of %s:%s"
              .formatted(contract.getName(), plugin, settings, inspection.problemLines()));
    }
  }

  private static Inspection of(HostSettings settings, UnaryOperator<HostBuilder> additions) {
    List<String> problems = new ArrayList<>();
    Consumer<String> warnings = warning -> LOG.warn("{}: {}", settings, warning);
    try (Mirror mirror = Mirror.of(settings, problems::add)) {
      List<PluginStatus> plugins =
          additions
              .apply(mirror.builder())
              .onWarning((warning, cause) -> warnings.accept(mirror.originalPaths(warning)))
              .check();
      refuseLiteralSecrets(settings, plugins);
      for (PluginStatus plugin : plugins) {
        if (cannotRun(plugin)) {
          problems.add(mirror.originalPaths(plugin.toString()));
        }
      }
      problems.forEach(warnings);
      return new Inspection(plugins, problems);
    }
  }

  static boolean cannotRun(PluginStatus plugin) {
    return plugin.state() == PluginState.FAILED || plugin.state() == PluginState.WAITING;
  }

  String problemLines() {
    return problems.stream().map(problem -> "\n" + problem).collect(joining());
  }

  private static void refuseLiteralSecrets(HostSettings settings, List<PluginStatus> plugins) {
    for (PluginStatus plugin : plugins) {
      for (Declaration declaration : plugin.declarations()) {
        String text = settings.options().get(declaration.name());
        if (declaration.isSecret() && text != null && !HostSettings.isReference(text)) {
          throw new ConfigurationException(
              "the option "
                  + declaration.name()
                  + " is a secret, and its value would be stored in the job; write ${env:NAME} or"
                  + " ${file:/path}, which each TaskManager reads");
        }
      }
    }
  }
}
