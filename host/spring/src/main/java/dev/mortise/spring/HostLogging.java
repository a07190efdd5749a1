package dev.mortise.spring;

import dev.mortise.host.HostBuilder;
import dev.mortise.host.status.PluginState;
import java.util.List;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.util.ClassUtils;

/**
 * Leads the host's and the plugins' logs to the application's logger. {@code System.Logger} needs
 * nothing here: it writes to {@code java.util.logging}, which Boot bridges.
 */
final class HostLogging {
  private static final Log LOG = LogFactory.getLog("dev.mortise");

  /** A class of each logging API. */
  private static final List<String> APIS =
      List.of(
          "org.slf4j.Logger", "org.apache.logging.log4j.Logger", "org.apache.commons.logging.Log");

  private HostLogging() {}

  static void logTheHost(HostBuilder builder) {
    builder.onWarning(LOG::warn);
    builder.onIsolatedOutput(
        (plugin, line) -> LogFactory.getLog("dev.mortise.plugin." + plugin).info(line));
    builder.onPluginChange(
        status -> {
          // These two have been warnings already.
          if (status.state() != PluginState.FAILED && status.state() != PluginState.WAITING) {
            LOG.info(status);
          }
        });
  }

  static void shareApis(HostBuilder builder, ClassLoader application) {
    for (String type : APIS) {
      if (ClassUtils.isPresent(type, application)) {
        builder.shareLocally(ClassUtils.getPackageName(type));
      }
    }
  }
}
