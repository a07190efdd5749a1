package dev.mortise.cli;

import dev.mortise.host.settings.ConfigurationException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.Manifest;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;

/**
 * Reads a project from its effective POM, which has its parents, profiles and properties applied.
 */
final class MavenTool extends BuildTool {
  /** The plugins that write a manifest. A later one overrides an earlier one. */
  private static final List<String> PACKAGERS =
      List.of("maven-jar-plugin", "maven-assembly-plugin", "maven-shade-plugin");

  MavenTool(Path directory, Scratch scratch) {
    super(directory, scratch, "mvn", ".cmd", List.of("pom.xml"));
  }

  @Override
  String compileGoal() {
    return "compile";
  }

  @Override
  List<String> settingsFiles() {
    return List.of(".mvn/maven.config");
  }

  @Override
  Project describe() throws IOException, InterruptedException {
    Path pomFile = scratch.file("effective-pom.xml");
    Path classPath = scratch.file("class-path.txt");
    run(
        List.of(
            "--batch-mode",
            "--quiet",
            "--non-recursive",
            "org.apache.maven.plugins:maven-help-plugin:3.5.1:effective-pom",
            "-Doutput=" + pomFile,
            "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath",
            "-DincludeScope=runtime",
            "-DoutputEncoding=UTF-8",
            "-Dmdep.outputFile=" + classPath),
        List.of(pomFile, classPath));
    Element pom = parse(pomFile);
    if (texts(pom, "packaging").contains("pom")) {
      List<String> modules = texts(pom, "modules/module");
      throw new ConfigurationException(
          directory.resolve("pom.xml")
              + " builds no classes; name the folder of the plugin's module"
              + (modules.isEmpty() ? "" : ", one of: " + String.join(", ", modules)));
    }
    List<Path> sources = new ArrayList<>(folders(pom, "build/sourceDirectory"));
    for (String language : List.of("kotlin", "groovy", "scala")) {
      sources.add(directory.resolve("src/main").resolve(language));
    }
    return new Project(
        String.join("", texts(pom, "artifactId")),
        folders(pom, "build/outputDirectory"),
        sources,
        folders(pom, "build/resources/resource/directory"),
        paths(Files.readString(classPath).strip()),
        manifest(pom));
  }

  private Map<String, String> manifest(Element pom) throws IOException {
    Map<String, String> entries = new LinkedHashMap<>();
    for (String packager : PACKAGERS) {
      for (Element plugin : elements(pom, "build/plugins/plugin")) {
        if (texts(plugin, "artifactId").contains(packager)) {
          for (Element configuration : configurations(plugin)) {
            addEntries(configuration, pom, entries);
          }
        }
      }
    }
    return entries;
  }

  /** Leaves out the executions that make a side JAR, such as one of tests. */
  private static List<Element> configurations(Element plugin) {
    List<Element> found = new ArrayList<>(elements(plugin, "configuration"));
    for (Element execution : elements(plugin, "executions/execution")) {
      if (!texts(execution, "goals/goal").equals(List.of("test-jar"))
          && texts(execution, "configuration/classifier").isEmpty()) {
        found.addAll(elements(execution, "configuration"));
      }
    }
    return found;
  }

  private void addEntries(Element configuration, Element pom, Map<String, String> entries)
      throws IOException {
    if (texts(configuration, "archive/manifest/addDefaultImplementationEntries").contains("true")) {
      texts(pom, "version").forEach(version -> entries.put("Implementation-Version", version));
    }
    for (Path file : folders(configuration, "archive/manifestFile")) {
      // One that the build generates may not be there yet.
      if (Files.exists(file)) {
        byte[] text = (Files.readString(file) + "\n").getBytes(StandardCharsets.UTF_8);
        try {
          new Manifest(new ByteArrayInputStream(text))
              .getMainAttributes()
              .forEach((name, value) -> entries.put(name.toString(), value.toString()));
        } catch (IOException e) {
          throw new ConfigurationException(file + " is not a manifest: " + e.getMessage(), e);
        }
      }
    }
    for (String place : List.of("archive", "transformers/transformer")) {
      for (Element entry : elements(configuration, place + "/manifestEntries/*")) {
        entries.put(entry.getTagName(), entry.getTextContent());
      }
    }
  }

  private Element parse(Path file) throws IOException {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      return factory.newDocumentBuilder().parse(file.toFile()).getDocumentElement();
    } catch (ParserConfigurationException | SAXException e) {
      throw new ConfigurationException(
          "the effective POM of " + directory + " cannot be read: " + e.getMessage(), e);
    }
  }

  private List<Path> folders(Element parent, String path) {
    return texts(parent, path).stream().map(directory::resolve).toList();
  }

  private static List<String> texts(Element parent, String path) {
    return elements(parent, path).stream().map(each -> each.getTextContent().strip()).toList();
  }

  /** Follows a path of tag names, in which {@code *} is any. */
  private static List<Element> elements(Element parent, String path) {
    String[] steps = path.split("/", 2);
    List<Element> found = new ArrayList<>();
    for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element child
          && (steps[0].equals("*") || steps[0].equals(child.getTagName()))) {
        found.addAll(steps.length == 1 ? List.of(child) : elements(child, steps[1]));
      }
    }
    return found;
  }
}
