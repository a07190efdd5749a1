package dev.mortise.cli.install;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.function.Consumer;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** What a JAR says about its libraries. */
final class JarContents {
  private static final Pattern POM_PROPERTIES =
      Pattern.compile("META-INF/maven/[^/]+/[^/]+/pom\\.properties");
  private static final Pattern NESTED_JAR =
      Pattern.compile("(?i)((BOOT|META|WEB)-INF/)?lib/[^/]+\\.jar");
  private static final Pattern ABSOLUTE = Pattern.compile("/.*|(?!file:[^/])\\p{Alpha}+:.*");

  private final Path jar;
  private final int entryLimit;

  /** Takes an absolute path, and the most bytes to inflate of one entry. */
  JarContents(Path jar, long entryLimit) {
    this.jar = jar;
    this.entryLimit = (int) Math.min(entryLimit, Integer.MAX_VALUE - 16);
  }

  static boolean listsPlugin(Path jar) throws IOException {
    try (ZipFile zip = open(jar)) {
      return zip.getEntry("META-INF/services/" + Plugin.class.getName()) != null;
    }
  }

  private static ZipFile open(Path jar) throws IOException {
    try {
      return new ZipFile(jar.toFile());
    } catch (ZipException e) {
      throw new PluginException(jar + " is damaged, or is no JAR: " + e.getMessage(), e);
    }
  }

  /**
   * Returns the JARs that its Class-Path names, directly or not, each under its place in the
   * plugin's folder. One that lies outside the JAR's own folder goes into {@code lib/}. One with an
   * absolute path is found where it is.
   */
  Map<Path, Path> classPath(Consumer<String> warnings) throws IOException {
    Path home = requireNonNull(jar.getParent());
    Map<Path, Path> places = new LinkedHashMap<>();
    Set<Path> seen = new HashSet<>(Set.of(jar, home));
    for (Deque<Path> open = new ArrayDeque<>(List.of(jar)); !open.isEmpty(); ) {
      Path user = open.remove();
      for (String word : classPathOf(user)) {
        Path library = user.resolveSibling(decoded(word)).normalize();
        if (!seen.add(library)) {
          continue;
        }
        if (!Files.isRegularFile(library)) {
          warnings.accept(
              "the Class-Path of "
                  + user
                  + " names "
                  + word
                  + ", which is no file and is left out");
          continue;
        }
        Path place =
            library.startsWith(home)
                ? home.relativize(library)
                : Path.of("lib").resolve(library.getFileName());
        Path rival = places.put(place, library);
        if (rival != null) {
          throw new PluginException(
              jar + " needs both " + rival + " and " + library + "; give them different names");
        }
        open.add(library);
      }
    }
    return places;
  }

  private static String decoded(String word) {
    String path = word.replaceFirst("^file:", "");
    try {
      return URLDecoder.decode(path.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      return path;
    }
  }

  private List<String> classPathOf(Path user) throws IOException {
    try (ZipFile zip = open(user)) {
      if (zip.getEntry(JarFile.MANIFEST_NAME) == null) {
        return List.of();
      }
      byte[] text = read(zip, JarFile.MANIFEST_NAME);
      // Manifest drops a last line that has no end, which a host accepts.
      byte[] ended = Arrays.copyOf(text, text.length + 1);
      ended[text.length] = '\n';
      String words;
      try {
        words =
            new Manifest(new ByteArrayInputStream(ended))
                .getMainAttributes()
                .getValue("Class-Path");
      } catch (IOException e) {
        throw new PluginException("the manifest of " + user + " is damaged: " + e.getMessage(), e);
      }
      return words == null
          ? List.of()
          : Pattern.compile("\\s+")
              .splitAsStream(words)
              .filter(word -> !word.isEmpty() && !ABSOLUTE.matcher(word).matches())
              .toList();
    }
  }

  /**
   * Copies out the POM that Maven packed into the JAR, and returns its coordinates. Returns null if
   * there is none, or if the JAR holds its libraries: nested, or merged in with their POMs.
   */
  @Nullable String extractPom(WorkFolder work, Path to) throws IOException {
    try (ZipFile zip = open(jar)) {
      List<String> names = zip.stream().map(ZipEntry::getName).toList();
      List<String> found = names.stream().filter(POM_PROPERTIES.asMatchPredicate()).toList();
      if (found.size() != 1 || names.stream().anyMatch(NESTED_JAR.asMatchPredicate())) {
        return null;
      }
      String pom = found.get(0).replaceFirst("properties$", "xml");
      Properties id = new Properties();
      id.load(new ByteArrayInputStream(read(zip, found.get(0))));
      List<String> keys = List.of("groupId", "artifactId", "version");
      if (!names.contains(pom) || !id.keySet().containsAll(keys)) {
        return null;
      }
      try (OutputStream out = work.create(to)) {
        out.write(read(zip, pom));
      }
      return String.join(":", keys.stream().map(id::getProperty).toList());
    }
  }

  private byte[] read(ZipFile zip, String name) throws IOException {
    try (InputStream in = zip.getInputStream(zip.getEntry(name))) {
      byte[] bytes = in.readNBytes(entryLimit + 1);
      if (bytes.length > entryLimit) {
        throw new PluginException(
            zip.getName() + ": " + name + " is over " + entryLimit + " bytes (entryBytes)");
      }
      return bytes;
    }
  }
}
