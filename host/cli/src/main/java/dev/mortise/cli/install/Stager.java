package dev.mortise.cli.install;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.settings.Limit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Gathers each new plugin's files in the sub-folder that a host will see. */
final class Stager implements AutoCloseable {
  private static final Pattern COORDINATES =
      Pattern.compile("\\w[\\w.-]*(:\\w[\\w.-]*){1,3}:[\\w\\[(][\\w.+,\\[\\]()-]*");
  private static final Pattern BEFORE_VERSION = Pattern.compile("[-_](?=v?\\d)");

  private final Deployment deployment;
  private final WorkFolder work;
  private final MavenOptions options;
  private final boolean withLibraries;
  private @Nullable MavenResolver maven;

  Stager(Deployment deployment, WorkFolder work, MavenOptions options, boolean withLibraries) {
    this.deployment = deployment;
    this.work = work;
    this.options = options;
    this.withLibraries = withLibraries;
  }

  /** Returns the new sub-folder. */
  Path stage(String source) throws IOException {
    try {
      if (isFile(source)) {
        return stageFile(Path.of(source).toAbsolutePath().normalize(), source);
      }
      if (!COORDINATES.matcher(source).matches()) {
        throw new ConfigurationException(
            source + " is neither a JAR or ZIP file, nor GROUP:ARTIFACT:VERSION");
      }
      Download plugin = maven().plugin(source);
      if (plugin.name().endsWith(".zip")) {
        return stageZip(plugin.file(), plugin.name(), source);
      }
      Path folder = stageJar(plugin.file(), plugin.name());
      if (withLibraries) {
        addLibraries(folder, maven().libraries(plugin.coordinates(), null), source);
      }
      return folder;
    } catch (ZipException e) {
      throw new PluginException(source + " is damaged, or is no archive: " + e.getMessage(), e);
    }
  }

  private static boolean isFile(String source) {
    try {
      return Files.isRegularFile(Path.of(source));
    } catch (InvalidPathException e) {
      // On Windows no path has colons where coordinates do.
      return false;
    }
  }

  private Path stageFile(Path file, String source) throws IOException {
    String name = file.getFileName().toString();
    if (name.toLowerCase(Locale.ROOT).endsWith(".zip")) {
      return stageZip(file, name, source);
    }
    if (!name.toLowerCase(Locale.ROOT).endsWith(".jar")) {
      throw new ConfigurationException(source + " is not named as a JAR or a ZIP is");
    }
    Path folder = stageJar(file, name);
    if (withLibraries) {
      JarContents jar = new JarContents(file, deployment.settings().limit(Limit.ENTRY_BYTES));
      Map<Path, Path> classPath = jar.classPath(deployment::warn);
      for (Map.Entry<Path, Path> library : classPath.entrySet()) {
        work.copy(library.getValue(), folder.resolve(library.getKey()));
      }
      Path pom = work.file("poms").resolve(folder.getFileName() + ".xml");
      String coordinates = classPath.isEmpty() ? jar.extractPom(work, pom) : null;
      if (coordinates != null) {
        addLibraries(folder, maven().libraries(coordinates, pom), source);
      }
    }
    return folder;
  }

  private Path stageZip(Path zip, String name, String source) throws IOException {
    Path folder = freeFolder(name);
    new ZipUnpacker(work, source, deployment.settings().limit(Limit.JAR_BYTES)).unpack(zip, folder);
    return folder;
  }

  private Path stageJar(Path jar, String name) throws IOException {
    Path folder = freeFolder(name);
    work.copy(jar, folder.resolve(plain(name)));
    return folder;
  }

  private void addLibraries(Path folder, List<Download> libraries, String source)
      throws IOException {
    Set<String> taken = new HashSet<>();
    for (Download library : libraries) {
      if (library.name().endsWith(".jar") && JarContents.listsPlugin(library.file())) {
        deployment.warn(
            source
                + " depends on "
                + library.coordinates()
                + ", which is a plugin and so is left out; install it by itself");
        continue;
      }
      String name = plain(library.name());
      while (!taken.add(name.toLowerCase(Locale.ROOT))) {
        name = plain(library.group() + "." + name);
      }
      work.copy(library.file(), folder.resolve("lib").resolve(name));
    }
  }

  /**
   * Names the sub-folder after the file. Nothing is overwritten in place, so a version that is
   * installed again needs a second name: {@code tax_1.0} for {@code tax-1.0}. From both, a host
   * derives the same name and version for a plugin that declares none.
   */
  private Path freeFolder(String fileName) {
    String first = plain(fileName.substring(0, fileName.lastIndexOf('.')));
    Matcher separator = BEFORE_VERSION.matcher(first);
    String name =
        isTaken(first) ? separator.replaceFirst(it -> it.group().equals("-") ? "_" : "-") : first;
    for (int n = 0; isTaken(name); n++) {
      name = first + "-" + n;
    }
    return work.staging().resolve(name);
  }

  private boolean isTaken(String name) {
    return Files.exists(deployment.target().resolve(name), LinkOption.NOFOLLOW_LINKS)
        || Files.exists(work.staging().resolve(name));
  }

  /** Returns a name that is one file's, and not a hidden one's. */
  private static String plain(String name) {
    return name.replaceAll("^\\.|^$|[/\\\\:\\p{Cntrl}]", "_");
  }

  private MavenResolver maven() {
    if (maven == null) {
      maven = new MavenResolver(options, deployment);
    }
    return maven;
  }

  @Override
  public void close() {
    if (maven != null) {
      maven.close();
    }
  }
}
