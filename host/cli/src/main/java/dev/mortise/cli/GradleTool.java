package dev.mortise.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;

/** Reads a project through a task that an init script adds, so its build files stay as they are. */
final class GradleTool extends BuildTool {
  private static final String MANIFEST = "manifest.";

  GradleTool(Path directory, Scratch scratch) {
    super(
        directory,
        scratch,
        "gradle",
        ".bat",
        List.of("build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"));
  }

  @Override
  String compileGoal() {
    return "classes";
  }

  @Override
  List<String> settingsFiles() {
    return List.of("gradle.properties", "gradle/libs.versions.toml");
  }

  @Override
  Project describe() throws IOException, InterruptedException {
    Path script =
        Files.writeString(scratch.file("describe.gradle"), Resources.text("describe.gradle"));
    Path result = scratch.file("project.properties");
    run(
        List.of(
            "--quiet",
            "--console=plain",
            "--init-script",
            script.toString(),
            "-Dorg.gradle.configuration-cache=false",
            "-Pmortise.description=" + result,
            "mortiseDescribe"),
        List.of(result));
    Properties description = new Properties();
    try (InputStream in = Files.newInputStream(result)) {
      description.load(in);
    }
    Map<String, String> manifest = new TreeMap<>();
    for (String key : description.stringPropertyNames()) {
      if (key.startsWith(MANIFEST)) {
        manifest.put(key.substring(MANIFEST.length()), description.getProperty(key, ""));
      }
    }
    return new Project(
        description.getProperty("name", ""),
        paths(description.getProperty("outputs")),
        paths(description.getProperty("sources")),
        paths(description.getProperty("resources")),
        paths(description.getProperty("libraries")),
        manifest);
  }
}
