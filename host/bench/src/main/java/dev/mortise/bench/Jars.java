package dev.mortise.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.host.Host;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.zip.ZipEntry;

/** Packs this module's own classes into plugin JARs, under {@code host/bench/target/work}. */
final class Jars {
  static final Path WORK = Path.of("host/bench/target/work").toAbsolutePath();

  private Jars() {}

  /** Starts a host with one plugin, from a JAR. */
  static Host host(Class<? extends Plugin> plugin) throws IOException {
    return Host.builder().pluginFolder(folderWith(plugin)).start();
  }

  static Path folderWith(Class<? extends Plugin> plugin) throws IOException {
    return fill(
        WORK.resolve(plugin.getSimpleName()), plugin, Map.of("Mortise-Imports", "dev.mortise.ssm"));
  }

  /** An isolated plugin may import nothing. */
  static Path isolatedFolderWith(Class<? extends Plugin> plugin) throws IOException {
    return fill(WORK.resolve("Isolated" + plugin.getSimpleName()), plugin, Map.of());
  }

  private static Path fill(
      Path folder, Class<? extends Plugin> plugin, Map<String, String> attributes)
      throws IOException {
    write(
        folder.resolve("plugin.jar"),
        plugin,
        "",
        attributes,
        "META-INF/services/" + Plugin.class.getName());
    return folder;
  }

  /**
   * Writes a JAR of a class and its nested ones.
   *
   * @param number if not empty, replaces the 0000 in the class's name and texts
   * @param index the entry that lists the class
   */
  static void write(
      Path file, Class<?> main, String number, Map<String, String> attributes, String index)
      throws IOException {
    UnaryOperator<String> renumber = text -> number.isEmpty() ? text : text.replace("0000", number);
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
    attributes.forEach(
        (name, value) -> manifest.getMainAttributes().putValue(name, renumber.apply(value)));
    Files.createDirectories(requireNonNull(file.getParent()));
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(file), manifest)) {
      for (Class<?> type : main.getNestMembers()) {
        String entry = type.getName().replace('.', '/') + ".class";
        jar.putNextEntry(new ZipEntry(renumber.apply(entry)));
        try (InputStream in = requireNonNull(main.getResourceAsStream("/" + entry))) {
          jar.write(
              renumber
                  .apply(new String(in.readAllBytes(), StandardCharsets.ISO_8859_1))
                  .getBytes(StandardCharsets.ISO_8859_1));
        }
      }
      jar.putNextEntry(new ZipEntry(index));
      jar.write(renumber.apply(main.getName()).getBytes(UTF_8));
    }
  }
}
