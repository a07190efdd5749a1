package dev.mortise.host.scenario;

import dev.mortise.api.Plugin;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.scenario.plugin.ScenarioPlugin;
import dev.mortise.host.scenario.shared.Fault;
import dev.mortise.host.scenario.shared.Ledger;
import dev.mortise.host.scenario.shared.Role;
import dev.mortise.host.settings.Isolation;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Decides where a scenario's plugins run: builds their JARs, and tells the host of them. */
final class Placement implements Closeable {
  private static final Map<String, byte[]> CLASSES = readClasses();

  private final Scenario scenario;
  private final Path inHost;
  private final Path isolated;
  private final Path socket;
  private final LedgerServer server;

  Placement(Scenario scenario, Path folder, Ledger ledger) throws IOException {
    this.scenario = scenario;
    inHost = Files.createDirectory(folder.resolve("plugins"));
    isolated = Files.createDirectory(folder.resolve("isolated"));
    socket = folder.resolve("ledger");
    server = scenario.hasIsolated() ? new LedgerServer(ledger, socket) : null;
  }

  /** Returns a plugin's {@link Role#socket}. */
  String socketOf(int plugin) {
    return scenario.isIsolated(plugin) ? socket.toString() : "";
  }

  HostBuilder configure(HostBuilder builder) {
    if (scenario.hasIsolated()) {
      builder.isolatedFolder(
          isolated, Isolation.defaults().withJvmOptions(List.of("-XX:TieredStopAtLevel=1")));
    }
    return builder.pluginFolder(inHost).share(Ledger.class.getPackageName());
  }

  /** Writes a version over the plugin's JAR. Equal roles give equal bytes. */
  void install(Role role) throws IOException {
    JarBuilder jar =
        new JarBuilder()
            .service(Plugin.class.getName(), ScenarioPlugin.class.getName())
            .resource(Role.RESOURCE, role.encode());
    if (role.scheduler().startsWith("ssm.") && !role.isIsolated()) {
      jar.attribute("Mortise-Imports", "dev.mortise.ssm");
    }
    CLASSES.forEach(jar::resource);
    byte[] bytes = jar.bytes();
    Files.write(
        (role.isIsolated() ? isolated : inHost).resolve(Role.name(role.plugin()) + ".jar"),
        role.fault() == Fault.CORRUPT_JAR ? Arrays.copyOf(bytes, bytes.length / 2) : bytes);
  }

  @Override
  public void close() throws IOException {
    if (server != null) {
      server.close();
    }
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
