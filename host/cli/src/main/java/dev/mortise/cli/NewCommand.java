package dev.mortise.cli;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.settings.ConfigurationException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.CodeSource;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.lang.model.SourceVersion;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description = "Writes a Maven or Gradle project for a plugin, in a new folder of its name.")
final class NewCommand extends BaseCommand {
  @Parameters(paramLabel = "NAME", description = "A small letter, then small letters, digits or _.")
  String name = "";

  @Option(names = "--gradle", description = "Builds with Gradle instead of Maven.")
  boolean gradle;

  @Override
  int run(Output output) throws IOException {
    if (!name.matches("[a-z][a-z0-9_]*") || name.equals("run") || name.equals("ssm")) {
      throw new ConfigurationException(
          "'"
              + name
              + "' cannot name a plugin: write a small letter, then small letters, digits or _; run"
              + " and ssm are taken");
    }
    String packageName = "com.example." + name + (SourceVersion.isKeyword(name) ? "_" : "");
    String className =
        Pattern.compile("(?:^|_+)(.?)")
                .matcher(name)
                .replaceAll(start -> start.group(1).toUpperCase(Locale.ROOT))
            + "Plugin";
    String source = "java/" + packageName.replace('.', '/') + "/" + className;
    Map<Path, String> files = new LinkedHashMap<>();
    if (gradle) {
      files.put(
          Path.of(name, "build.gradle.kts"),
          buildFile("build.gradle.kts", "repository.gradle.kts"));
      files.put(Path.of(name, "settings.gradle.kts"), "rootProject.name = \"@name@\"\n");
    } else {
      files.put(Path.of(name, "pom.xml"), buildFile("pom.xml", "repository.xml"));
    }
    files.put(Path.of(name, ".gitignore"), gradle ? ".gradle/\n/build/\n" : "target/\n");
    files.put(Path.of(name, "src/main/" + source + ".java"), template("Plugin.java"));
    files.put(
        Path.of(name, "src/main/resources/META-INF/services/" + Plugin.class.getName()),
        "@package@.@class@\n");
    files.put(Path.of(name, "src/test/" + source + "Test.java"), template("PluginTest.java"));
    for (Path file : files.keySet()) {
      for (Path part = file; part != null; part = part.getParent()) {
        if (Files.exists(part, LinkOption.NOFOLLOW_LINKS)
            && (part.equals(file) || !Files.isDirectory(part))) {
          throw new ConfigurationException(part + " exists already; nothing was written");
        }
      }
    }
    for (Map.Entry<Path, String> file : files.entrySet()) {
      Files.createDirectories(requireNonNull(file.getKey().getParent()));
      String text =
          file.getValue()
              .replace("@name@", name)
              .replace("@package@", packageName)
              .replace("@class@", className)
              .replace("@version@", Host.version());
      Files.writeString(file.getKey(), text, StandardOpenOption.CREATE_NEW);
    }
    output.report(
        () -> new Json().put("files", files.keySet(), file -> Value.of(file.toString())).value(),
        () ->
            "Wrote "
                + name
                + "/. Next:\n  (cd "
                + name
                + (gradle ? " && gradle build)" : " && mvn package)")
                + "\n  mkdir -p plugins && cp "
                + name
                + (gradle ? "/build/libs/" : "/target/")
                + name
                + "-1.0.0.jar plugins/\n  mortise call "
                + name
                + ".hello Ada");
    return Main.DONE;
  }

  /** Returns a build file that finds Mortise in this distribution, if the command runs from one. */
  private static String buildFile(String file, String repositoryPart) throws IOException {
    Optional<String> url = repositoryUrl();
    String part = url.isPresent() ? template(repositoryPart).replace("@url@", url.get()) : "";
    return template(file).replace("@repository@", part);
  }

  private static Optional<String> repositoryUrl() throws IOException {
    CodeSource source = NewCommand.class.getProtectionDomain().getCodeSource();
    if (source == null || !source.getLocation().getProtocol().equals("file")) {
      return Optional.empty();
    }
    // This class is in lib/mortise-cli.jar.
    Path repository = Path.of(URI.create(source.getLocation().toString()).resolve("../repository"));
    if (!Files.isDirectory(repository)) {
      return Optional.empty();
    }
    // A URL may hold these as they are, but XML, Kotlin and the templates give them a meaning.
    return Optional.of(
        repository
            .toRealPath()
            .toUri()
            .toASCIIString()
            .replace("&", "%26")
            .replace("$", "%24")
            .replace("@", "%40"));
  }

  private static String template(String file) throws IOException {
    return Resources.text("new/" + file + ".txt");
  }
}
