package dev.mortise.host.scenario;

import dev.mortise.api.Plugin;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.scenario.plugin.ScenarioPlugin;
import dev.mortise.host.scenario.shared.Fault;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Role;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Decides where a scenario's plugins run: builds their JARs, and tells the host of them. */
final class Placement {
  private static final Map<String, byte[]> CLASSES = readClasses();

  private final Path folder;

  Placement(Path folder) {
    this.folder = folder;
  }

  HostBuilder configure(HostBuilder builder) {
    return builder.pluginFolder(folder).share(Ledger.class.getPackageName());
  }

  /** Writes a version over the plugin's JAR. Equal roles give equal bytes. */
  void install(Role role) throws IOException {
    JarBuilder jar =
        new JarBuilder()
            .service(Plugin.class.getName(), ScenarioPlugin.class.getName())
            .resource(Role.RESOURCE, role.encode());
    if (role.scheduler().startsWith("ssm.")) {
      jar.attribute("Mortise-Imports", "dev.mortise.ssm");
    }
    CLASSES.forEach(jar::resource);
    byte[] bytes = jar.bytes();
    Files.write(
        folder.resolve(Role.name(role.plugin()) + ".jar"),
        role.fault() == Fault.CORRUPT_JAR ? Arrays.copyOf(bytes, bytes.length / 2) : bytes);
  }

  private static Map<String, byte[]> readClasses() {
    String directory = ScenarioPlugin.class.getPackageName().replace('.', '/');
    Map<String, byte[]> classes = new TreeMap<>();
    try (Stream<Path> files =
        Files.list(JarBuilder.locationOf(ScenarioPlugin.class).resolve(directory))) {
      for (Path file : files.toList()) {
        classes.put(directory + "/" + file.getFileName(), Files.readAllBytes(file));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return classes;
  }
}
