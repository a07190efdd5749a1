package dev.mortise.cli;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mortise.api.Plugin;
import dev.mortise.fixtures.Child;
import dev.mortise.fixtures.JarBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Goes through each page as a reader would. A Java block is compiled, and dropped into {@code
 * plugins/} if it is a plugin. A console block is run, and must print what it shows. An excerpt
 * must be in its file, and a shell block in a script of CI.
 *
 * <p>A comment before a block can name the file to save it as, the file that it is an excerpt of,
 * or a library that the plugin needs. Of a diff, the new side is saved.
 */
class ManualTest extends Commands {
  private static final Pattern BLOCK =
      Pattern.compile(
          "(?ms)(?:^<!-- (file|excerpt|library): (\\S+) -->\\n)?^```(\\w+)\\n(.*?)^```$");
  private static final String IMPORTS =
      Stream.of(
                  "api",
                  "api.event",
                  "api.function",
                  "api.process",
                  "api.value",
                  "host",
                  "ssm",
                  "testkit")
              .map(name -> "import dev.mortise." + name + ".*;")
              .collect(joining())
          + "import java.nio.file.*; import java.time.*; import java.util.*; import"
          + " java.util.concurrent.*; import java.util.function.*; import"
          + " org.junit.jupiter.api.*;import org.junit.jupiter.api.extension.RegisterExtension;"
          + " import static org.junit.jupiter.api.Assertions.*;";

  private final List<Path> compiled = new ArrayList<>();

  static List<String> pages() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of("README.md"),
              docs.map(page -> "docs/" + page.getFileName())
                  .filter(name -> name.endsWith(".md"))
                  .sorted())
          .toList();
    }
  }

  /** The starter's page builds whole projects, so {@code .ci/spring} follows it. */
  static List<String> pagesWithoutBuilds() throws IOException {
    return pages().stream().filter(page -> !page.equals("docs/spring-boot.md")).toList();
  }

  @AfterEach
  void unlinkSamples() throws IOException {
    Files.deleteIfExists(directory.resolve("samples"));
  }

  @ParameterizedTest
  @MethodSource("pagesWithoutBuilds")
  void everyExampleWorks(String page) throws IOException {
    Files.createSymbolicLink(directory.resolve("samples"), ROOT.resolve("samples"));
    install("mortise", CommandJvm.commandLine(List.of()));
    // These programs end before an optimizing compiler would pay.
    String jdk = System.getProperty("java.home") + "/bin/";
    install("java", List.of(jdk + "java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    install("javac", List.of(jdk + "javac", "-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC"));
    String content = Files.readString(ROOT.resolve(page)).replace("8080", "" + freePort());
    for (Matcher block = BLOCK.matcher(content); block.find(); ) {
      String text = block.group(4);
      switch (requireNonNullElse(block.group(1), block.group(3))) {
        case "file" -> save(block.group(2), block.group(3).equals("diff") ? newSide(text) : text);
        case "library" -> compileWith(ROOT.resolve(block.group(2)), text);
        case "excerpt" ->
            assertThat(ROOT.resolve(block.group(2))).content().containsIgnoringWhitespaces(text);
        case "java" -> compile(text);
        case "console" -> run(text);
        case "sh" -> assertThat(scriptsOfCi()).contains(text.lines().toList());
        // The Flink module's tests run these.
        case "sql" -> assertThat(page).isEqualTo("docs/flink.md");
        default -> assertThat(block.group(3)).isEqualTo("mermaid");
      }
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void thePageIsReachableAndItsLinksLeadSomewhere(String page) throws IOException {
    if (page.startsWith("docs/")) {
      assertThat(ROOT.resolve("README.md")).content().contains("(" + page + ")");
    }
    for (Matcher link =
            Pattern.compile("]\\(([\\w./-]*)(?:#([\\w-]+))?\\)")
                .matcher(Files.readString(ROOT.resolve(page)));
        link.find(); ) {
      Path self = ROOT.resolve(page);
      Path target = link.group(1).isEmpty() ? self : self.resolveSibling(link.group(1));
      assertThat(target).exists();
      if (link.group(2) != null) {
        assertThat(target)
            .content()
            .containsIgnoringCase("# " + link.group(2).replace('-', ' ') + "\n");
      }
    }
  }

  @Test
  void theArchitecturePageNamesEverySampleAndCheck() throws IOException {
    String page = Files.readString(ROOT.resolve("docs/architecture.md"));
    for (String folder : List.of("samples", ".ci")) {
      try (Stream<Path> entries = Files.list(ROOT.resolve(folder))) {
        assertThat(entries.map(entry -> entry.getFileName().toString()))
            .filteredOn(name -> !List.of("pom.xml", "target").contains(name))
            .allSatisfy(
                name ->
                    assertThat(page).containsPattern("`(\\.ci/)?" + Pattern.quote(name) + "[` ]"));
      }
    }
  }

  private void install(String name, List<String> command) throws IOException {
    String line = command.stream().map(word -> "'" + word + "'").collect(joining(" "));
    Path script =
        Files.writeString(directory.resolve(name), "#!/bin/sh\nexec " + line + " \"$@\"\n");
    assertThat(script.toFile().setExecutable(true)).isTrue();
  }

  private static int freePort() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return free.getLocalPort();
    }
  }

  private static String newSide(String diff) {
    return diff.lines()
        .filter(line -> !line.startsWith("-"))
        .map(line -> line.replaceFirst("^[+ ]", "") + "\n")
        .collect(joining());
  }

  private void save(String name, String text) throws IOException {
    Path file = directory.resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  private static String scriptsOfCi() throws IOException {
    StringBuilder scripts = new StringBuilder();
    for (String name : List.of("run", "journeys", "journey/maven", "journey/gradle")) {
      scripts.append(Files.readString(ROOT.resolve(".ci/" + name)));
    }
    return scripts.toString();
  }

  private void compile(String code) throws IOException {
    String name = className(code);
    Files.writeString(directory.resolve(name + ".java"), IMPORTS + code);
    JarBuilder jar =
        new JarBuilder()
            .source(name, IMPORTS + code)
            .attribute("Mortise-Imports", "dev.mortise.ssm");
    compiled.forEach(jar::against);
    compiled.add(
        code.contains("implements Plugin")
            ? drop(name + ".jar", jar.service(Plugin.class.getName(), name))
            : jar.writeTo(directory.resolve(name + ".jar")));
  }

  /** Makes the plugin a sub-folder, with the library in its {@code lib/}. */
  private void compileWith(Path library, String code) throws IOException {
    String name = className(code);
    JarBuilder jar = new JarBuilder().source(name, IMPORTS + code).against(library);
    Path plugin = drop(name + "/" + name + ".jar", jar.service(Plugin.class.getName(), name));
    Path lib = Files.createDirectory(plugin.resolveSibling("lib"));
    Files.copy(library, lib.resolve(library.getFileName()));
  }

  private static String className(String code) {
    return code.replaceFirst("(?s).*?class (\\w+).*", "$1");
  }

  private void run(String transcript) {
    String script =
        transcript
            .lines()
            .filter(line -> line.startsWith("$ "))
            .map(line -> line.substring(2))
            .collect(joining("\n"));
    String expected =
        transcript
            .lines()
            .filter(line -> !line.startsWith("$ "))
            .map(line -> line + "\n")
            .collect(joining());

    Child.Result result =
        new Child(
                directory,
                List.of("bash", "-c", "exec 2>&1; PATH=$PWD:$JAVA_HOME/bin:$PATH\n" + script))
            .finish();

    assertThat(result.out()).as(script).isEqualTo(expected);
  }
}
