package dev.mortise.host.plugin;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.ServiceFiles;
import java.io.IOException;

/** Stands for a JAR that lists no plugin, so that it has a name and a life like the others. */
public record ExtensionsOnly(Archive archive, boolean hasFramework) implements Plugin {
  @Override
  public void configure(Definitions plugin) throws IOException {
    ServiceFiles.checkOffersExtensions(archive, hasFramework);
    plugin
        .name(archive.source().stem())
        .help(hasFramework ? "" : "Lists no Plugin, so it offers only extensions or packages");
    if (archive.manifestVersion() == null) {
      archive.source().version().ifPresent(plugin::version);
    }
  }
}
