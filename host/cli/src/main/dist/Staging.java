import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * Writes two folders of the distribution: a Maven repository of the published modules, and the
 * notices that the bundled libraries carry.
 *
 * <p>Arguments: the folder to write, the project's root, its version, the bundled class path,
 * whether the build has made sources JARs, and the modules' folders with spaces between them.
 */
final class Staging {
  private static final Pattern ARTIFACT_ID = Pattern.compile("(?m)^  <artifactId>(.+)</");
  private static final Pattern NOTICE =
      Pattern.compile("META-INF/[\\w-]*(LICENSE|NOTICE)(\\.txt|\\.md)?|licenses/[^/]+");

  public static void main(String[] arguments) throws Exception {
    Path staged = Path.of(arguments[0]);
    Path root = Path.of(arguments[1]);
    List<String> suffixes =
        Boolean.parseBoolean(arguments[4])
            ? List.of(".jar", "-lib.jar", "-sources.jar")
            : List.of(".jar", "-lib.jar");
    delete(staged);
    for (String module : arguments[5].strip().split("\\s+")) {
      publish(root.resolve(module), arguments[2], suffixes, staged.resolve("repository"));
    }
    for (String entry : arguments[3].split(File.pathSeparator)) {
      Path jar = Path.of(entry);
      if (Files.isRegularFile(jar) && !jar.getFileName().toString().startsWith("mortise-")) {
        copyNotices(jar, staged.resolve("licenses"));
      }
    }
  }

  private static void publish(Path module, String version, List<String> suffixes, Path repository)
      throws IOException, NoSuchAlgorithmException {
    Path pom = module.resolve("pom.xml");
    String artifact = ARTIFACT_ID.matcher(Files.readString(pom)).results().toList().get(0).group(1);
    String name = artifact + "-" + version;
    Path folder = repository.resolve("dev/mortise").resolve(artifact).resolve(version);
    Files.createDirectories(folder);
    copyWithChecksum(pom, folder.resolve(name + ".pom"));
    for (String suffix : suffixes) {
      Path built = module.resolve("target").resolve(name + suffix);
      boolean required = suffix.equals(".jar") && Files.isDirectory(module.resolve("src"));
      if (required || Files.exists(built)) {
        copyWithChecksum(built, folder.resolve(name + suffix));
      }
    }
  }

  /** Maven warns of a file that has no checksum. */
  private static void copyWithChecksum(Path from, Path to)
      throws IOException, NoSuchAlgorithmException {
    byte[] content = Files.readAllBytes(from);
    Files.write(to, content);
    Files.writeString(
        Path.of(to + ".sha1"),
        HexFormat.of().formatHex(MessageDigest.getInstance("SHA-1").digest(content)));
  }

  private static void copyNotices(Path jar, Path licenses) throws IOException {
    // A local repository holds it as ARTIFACT/VERSION/FILE.
    Path folder = licenses.resolve(jar.getParent().getParent().getFileName().toString());
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : zip.stream().toList()) {
        if (NOTICE.matcher(entry.getName()).matches()) {
          Files.createDirectories(folder);
          Files.copy(
              zip.getInputStream(entry), folder.resolve(Path.of(entry.getName()).getFileName()));
        }
      }
    }
  }

  private static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }
}
