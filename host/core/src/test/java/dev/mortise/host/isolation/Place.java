package dev.mortise.host.isolation;

import dev.mortise.host.HostBuilder;
import java.nio.file.Path;

/** Where a folder's plugins run. */
enum Place {
  IN_HOST,
  ISOLATED;

  HostBuilder add(HostBuilder builder, Path folder) {
    return this == ISOLATED ? builder.isolatedFolder(folder) : builder.pluginFolder(folder);
  }
}
