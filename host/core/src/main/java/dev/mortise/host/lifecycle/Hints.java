package dev.mortise.host.lifecycle;

import dev.mortise.host.call.DefinedFunction;
import dev.mortise.host.call.Use;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.prototype.Prototype;
import dev.mortise.host.text.Suggestions;
import java.io.File;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Warns of what is valid but probably a mistake. A hint changes no state and no exit code. */
final class Hints {
  private Hints() {}

  static void aboutPrototypes(Instance instance, Warnings warnings) {
    for (DefinedFunction function : instance.declared().functions().values()) {
      about(function.prototype(), instance, "defines", function.name(), warnings);
    }
    for (Use use : instance.declared().uses()) {
      about(use.prototype(), instance, "uses", use.name(), warnings);
    }
  }

  private static void about(
      Prototype prototype, Instance instance, String verb, String function, Warnings warnings) {
    String hint = prototype.hint();
    if (hint != null) {
      warnings.warn(
          instance.label() + " " + verb + " " + function + " as (" + prototype + "): " + hint,
          null);
    }
  }

  /** A host that watches may be waiting for its folder, so only a near miss is reported there. */
  static void aboutFolders(Settings settings, Warnings warnings) {
    for (Path folder : settings.folders) {
      if (Files.isDirectory(folder)) {
        continue;
      }
      String suggestion = similarFolder(folder, settings.folders);
      if (!settings.watch || !suggestion.isEmpty()) {
        warnings.warn(
            settings.folderOrigins.get(folder)
                + " names the folder "
                + folder
                + ", which is not there"
                + suggestion,
            null);
      }
    }
  }

  /** Looks for a name like the first part of the path that does not exist. */
  private static String similarFolder(Path folder, Set<Path> named) {
    if (!folder.getFileSystem().equals(FileSystems.getDefault())) {
      return "";
    }
    File missing = folder.toFile();
    File parent = missing.getParentFile();
    while (parent != null && !parent.exists()) {
      missing = parent;
      parent = missing.getParentFile();
    }
    File[] siblings = parent == null ? null : parent.listFiles(File::isDirectory);
    List<String> names = new ArrayList<>();
    for (File sibling : siblings == null ? new File[0] : siblings) {
      if (!named.contains(sibling.toPath())) {
        names.add(sibling.getName());
      }
    }
    return Suggestions.didYouMean(missing.getName(), names);
  }

  static void aboutShares(Set<String> shared, ClassLoader application, Warnings warnings) {
    Set<String> known = null;
    for (String name : shared) {
      if (application.getResource(name.replace('.', '/')) != null) {
        continue;
      }
      if (known == null) {
        known = ApplicationPackages.of(application);
      }
      if (!known.contains(name)) {
        boolean isClass = application.getResource(name.replace('.', '/') + ".class") != null;
        warnings.warn(
            "the shared package "
                + name
                + " was not found in the application"
                + (isClass
                    ? "; that is a class, so share its package"
                    : Suggestions.didYouMean(name, known)),
            null);
      }
    }
  }
}
