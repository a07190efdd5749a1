package dev.mortise.host.plugin;

import dev.mortise.api.Definitions;
import dev.mortise.api.Plugin;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.ServiceFiles;
import java.io.IOException;
import java.util.List;

/**
 * Stands for a JAR that lists no plugin, so that it has a name and a life like the others.
 *
 * @param frameworks the manifest attributes with which it could ask for a framework
 */
public record ExtensionsOnly(Archive archive, List<String> frameworks) implements Plugin {
  @Override
  public void configure(Definitions plugin) throws IOException {
    boolean hasFramework = false;
    for (String attribute : frameworks) {
      hasFramework |= archive.attribute(attribute) != null;
    }
    ServiceFiles.checkOffersExtensions(archive, hasFramework, frameworks);
    plugin
        .name(archive.source().stem())
        .help(hasFramework ? "" : "Lists no Plugin, so it offers only extensions or packages");
    if (archive.manifestVersion() == null) {
      archive.source().version().ifPresent(plugin::version);
    }
  }
}
