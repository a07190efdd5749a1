package dev.mortise.host.loading;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A JAR in a plugin folder, or a sub-folder of JARs.
 *
 * @param path the JAR or the sub-folder
 */
public record Source(Path path, List<Path> jars) {
  /** The stamp of a file that is not there. */
  public static final String ABSENT = "absent";

  /**
   * Lists a folder's sources by name. A folder that does not exist has none.
   *
   * @param packed receives the files that may hold a plugin but are no JARs
   */
  static List<Source> scan(Path folder, List<Path> packed) throws IOException {
    List<Source> sources = new ArrayList<>();
    for (Path path : list(folder)) {
      if (!Files.isDirectory(path)) {
        if (isJarName(path)) {
          sources.add(new Source(path, List.of(path)));
        } else if (isPackedName(path)) {
          packed.add(path);
        }
      } else if (Files.isReadable(path)) {
        List<Path> jars = jarsUnder(path);
        if (!jars.isEmpty()) {
          sources.add(new Source(path, jars));
        }
      }
    }
    return sources;
  }

  /** Returns the source that a JAR or sub-folder is now. */
  static Source at(Path path) {
    return new Source(path, Files.isDirectory(path) ? jarsUnder(path) : List.of(path));
  }

  /** Returns text that changes when a file does, whatever its modification time is set to. */
  public static String stamp(Path file) {
    try {
      boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
      return Files.readAttributes(
              file,
              unix ? "unix:size,lastModifiedTime,ctime,ino" : "size,lastModifiedTime,creationTime")
          .toString();
    } catch (IOException e) {
      return ABSENT;
    }
  }

  /** A sub-folder that cannot be listed stands for its own JAR, and so fails by itself. */
  private static List<Path> jarsUnder(Path folder) {
    try {
      List<Path> jars = jarsIn(folder);
      jars.addAll(jarsIn(folder.resolve("lib")));
      return jars;
    } catch (IOException e) {
      return List.of(folder);
    }
  }

  private static List<Path> jarsIn(Path folder) throws IOException {
    List<Path> jars = new ArrayList<>();
    for (Path path : list(folder)) {
      if (isJarName(path) && !Files.isDirectory(path)) {
        jars.add(path);
      }
    }
    return jars;
  }

  private static List<Path> list(Path folder) throws IOException {
    List<Path> paths = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        if (!entry.getFileName().toString().startsWith(".")) {
          paths.add(entry);
        }
      }
    } catch (NoSuchFileException | NotDirectoryException e) {
      return List.of();
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    Collections.sort(paths);
    return paths;
  }

  private static boolean isPackedName(Path path) {
    String name = path.getFileName().toString().toLowerCase(Locale.ROOT);
    for (String ending : List.of(".zip", ".war", ".ear", ".tar", ".tar.gz", ".tgz", ".7z")) {
      if (name.endsWith(ending)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isJarName(Path path) {
    String name = path.getFileName().toString().toLowerCase(Locale.ROOT);
    return name.endsWith(".jar")
        && !name.endsWith("-sources.jar")
        && !name.endsWith("-javadoc.jar");
  }

  /** Returns the version in the file's name. */
  public Optional<String> version() {
    return Optional.ofNullable(nameParts().group(2));
  }

  /**
   * Returns the file's name without its version, as a plugin name: {@code tax} for {@code
   * tax-1.2.jar}.
   */
  public String stem() {
    String written = nameParts().group(1);
    String name = written.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "_");
    if (!written.matches("\\p{ASCII}*")) {
      name += Integer.toHexString(written.hashCode());
    }
    return name.matches("[a-z].*") ? name : "jar_" + name;
  }

  private Matcher nameParts() {
    Matcher parts =
        Pattern.compile("(?is)(.*?)(?:[-_]v?(\\d+|\\d+\\.\\d.*?))?(?:\\.jar)?")
            .matcher(path.getFileName().toString());
    if (!parts.matches()) {
      throw new AssertionError(path);
    }
    return parts;
  }
}
