package dev.mortise.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Runs the command with a home of its own, whose settings mirror the default repository. */
abstract class Installs extends Commands {
  @TempDir Path home;

  /** Stands in for the default repository. */
  TestRepository central;

  TestRepository company;

  @BeforeEach
  void mirrorTheDefaultRepository() throws IOException {
    central = new TestRepository(Files.createDirectory(home.resolve("central")));
    company = new TestRepository(Files.createDirectory(home.resolve("company")));
    Files.createDirectory(home.resolve(".m2"));
    settings("");
  }

  @AfterEach
  void stopServers() {
    central.close();
    company.close();
  }

  Path settings(String more) throws IOException {
    return settings(central.folder.toUri().toString(), more);
  }

  Path settings(String mirror, String more) throws IOException {
    return Files.writeString(
        home.resolve(".m2/settings.xml"),
        "<settings><mirrors><mirror><id>mirror</id><mirrorOf>central</mirrorOf><url>"
            + mirror
            + "</url></mirror></mirrors>"
            + more
            + "</settings>");
  }

  @Override
  Child start(String... arguments) {
    return CommandJvm.start(
        directory, List.of("-Duser.home=" + home, "-Dmaven.home=" + home), arguments);
  }

  /** Describes a plugin whose function {@code get} returns its version. */
  static JarBuilder provider(String name, String version) {
    return provider(name, version, version);
  }

  /** The version and the answer are resources, so that all versions share one compilation. */
  static JarBuilder provider(String name, String version, String answer) {
    return JarBuilder.plugin(
            name,
            """
            String answer = new String(Main.class.getResourceAsStream("/answer").readAllBytes());
            plugin.function("get", "-> STR", (c, a) -> Value.of(answer));
            """)
        .resource("answer", answer)
        .attribute("Mortise-Version", version);
  }

  static JarBuilder user(String name, String function, String prototype) {
    return JarBuilder.plugin(name, "plugin.use(\"" + function + "\", \"" + prototype + "\");");
  }

  /** Writes a JAR outside the working directory, and returns its path. */
  String built(String name, JarBuilder jar) {
    return jar.writeTo(home.resolve("build").resolve(name)).toString();
  }

  static byte[] zip(Map<String, byte[]> entries) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> entry : new TreeMap<>(entries).entrySet()) {
        zip.putNextEntry(new ZipEntry(entry.getKey()));
        zip.write(entry.getValue());
      }
    }
    return bytes.toByteArray();
  }

  HostBuilder host() {
    return Host.builder().pluginFolder(directory.resolve("plugins"));
  }

  Path lock() {
    Path file = directory.resolve("mortise.lock");
    host().onWarning((message, cause) -> {}).writeLockFile(file);
    return file;
  }

  String answer(String function) {
    try (Host host = host().start()) {
      return host.call(function).toString();
    }
  }

  /** Lists the files under the plugin folder, hidden ones too. */
  List<String> installed() throws IOException {
    Path plugins = directory.resolve("plugins");
    try (Stream<Path> paths = Files.walk(plugins)) {
      return paths
          .filter(path -> !Files.isDirectory(path) || path.toFile().getName().startsWith("."))
          .map(path -> plugins.relativize(path).toString())
          .sorted()
          .toList();
    }
  }

  /** Returns every file and folder of the working directory, with a digest of its content. */
  Map<Path, Integer> everything() throws IOException {
    Map<Path, Integer> all = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(directory)) {
      for (Path path : paths.toList()) {
        all.put(path, Files.isRegularFile(path) ? Arrays.hashCode(Files.readAllBytes(path)) : 0);
      }
    }
    return all;
  }

  /** Runs a command that must fail and change nothing. */
  Child.Result refused(int exitCode, List<String> arguments, String... diagnostics)
      throws IOException {
    Map<Path, Integer> before = everything();
    Child.Result result = mortise(arguments.toArray(String[]::new));
    assertExit(exitCode, result, diagnostics);
    assertThat(everything()).isEqualTo(before);
    return result;
  }

  /** Runs a command that must succeed, and returns its diagnostics. */
  String done(String... arguments) {
    Child.Result result = mortise(arguments);
    assertThat(result.exitCode()).as("%s", result).isZero();
    return result.err();
  }
}
