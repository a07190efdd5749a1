import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;

/**
 * Writes the distribution's Javadoc as one site, so that links lead from one module to another.
 *
 * <p>Arguments: the folder to write, the project's root, its version, a class path with the host
 * and the test kit, and the modules' folders with spaces between them.
 */
final class JavadocSite {
  private static final Pattern EXPORT = Pattern.compile("exports ([\\w.]+);");

  public static void main(String[] arguments) throws IOException {
    Path root = Path.of(arguments[1]);
    List<String> classPath = new ArrayList<>(List.of(arguments[3]));
    List<String> sources = new ArrayList<>();
    for (String folder : arguments[4].strip().split("\\s+")) {
      Path module = root.resolve(folder);
      Path java = module.resolve("src/main/java");
      Path descriptor = java.resolve("module-info.java");
      if (Files.exists(descriptor)) {
        for (var export : EXPORT.matcher(Files.readString(descriptor)).results().toList()) {
          sources.addAll(sourcesIn(java.resolve(export.group(1).replace('.', '/'))));
        }
      } else if (Files.exists(java)) {
        // A framework's module has one public package, and its build writes its class path.
        String name = module.getFileName().toString();
        sources.addAll(sourcesIn(java.resolve("dev/mortise").resolve(name)));
        classPath.add(module.resolve("target/classes").toString());
        classPath.add(Files.readString(module.resolve("target/" + name + ".classpath")));
      }
    }
    String title = "Mortise " + arguments[2];
    List<String> options = new ArrayList<>();
    options.addAll(List.of("-d", arguments[0], "-doctitle", title, "-windowtitle", title));
    options.addAll(List.of("-quiet", "-notimestamp", "-Xdoclint:none", "-encoding", "UTF-8"));
    options.addAll(List.of("-overview", "src/main/dist/overview.html"));
    options.addAll(List.of("-classpath", String.join(File.pathSeparator, classPath)));
    options.addAll(sources);
    ToolProvider javadoc = ToolProvider.findFirst("javadoc").orElseThrow();
    System.exit(javadoc.run(System.out, System.err, options.toArray(String[]::new)));
  }

  private static List<String> sourcesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(Path::toString).filter(file -> file.endsWith(".java")).sorted().toList();
    }
  }
}
