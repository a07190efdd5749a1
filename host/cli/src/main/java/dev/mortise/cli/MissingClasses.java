package dev.mortise.cli;

import static dev.mortise.host.loading.ArchiveClasses.entryOf;
import static dev.mortise.host.loading.ArchiveClasses.packageOf;
import static java.util.Objects.requireNonNull;

import com.google.common.io.Closer;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.config.Settings;
import dev.mortise.host.loading.ArchiveClasses;
import dev.mortise.host.loading.Sharing;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Finds the classes that plugins' own classes refer to, and that they would not find. */
final class MissingClasses {
  /** What one plugin lacks of one package. */
  record Hint(String plugin, Path file, List<String> classes, String usedBy, String message) {
    Value toJson() {
      return new Json()
          .put("plugin", plugin)
          .put("file", file.toString())
          .put("classes", classes, Value::of)
          .put("usedBy", usedBy)
          .put("message", message)
          .value();
    }
  }

  private static final String API = Plugin.class.getPackageName();

  private final Map<Path, ArchiveClasses> archives = new LinkedHashMap<>();
  private final Map<String, String> jdkModuleByPackage = new HashMap<>();
  private final Sharing classPath = new Sharing(Host.class.getClassLoader(), Set.of());
  private final Settings settings;

  private MissingClasses(Settings settings) {
    this.settings = settings;
    for (ModuleReference module : ModuleFinder.ofSystem().findAll()) {
      for (String name : module.descriptor().packages()) {
        jdkModuleByPackage.put(name, module.descriptor().name());
      }
    }
  }

  static List<Hint> find(List<PluginStatus> plugins, Settings settings) throws IOException {
    Map<Path, PluginStatus> byFile = new LinkedHashMap<>();
    for (PluginStatus plugin : plugins) {
      if (plugin.state() != PluginState.SUPERSEDED && plugin.state() != PluginState.DISABLED) {
        plugin.file().ifPresent(file -> byFile.putIfAbsent(file, plugin));
      }
    }
    MissingClasses search = new MissingClasses(settings);
    List<Hint> hints = new ArrayList<>();
    try (Closer closer = Closer.create()) {
      for (Path file : byFile.keySet()) {
        ArchiveClasses archive = closer.register(new ArchiveClasses(file, settings));
        if (archive.archive().problem() == null) {
          search.archives.put(file, archive);
        }
      }
      for (Map.Entry<Path, ArchiveClasses> archive : search.archives.entrySet()) {
        try {
          hints.addAll(
              search.hints(requireNonNull(byFile.get(archive.getKey())), archive.getValue()));
        } catch (IOException | SecurityException e) {
          // Its service files cannot be read, which its status says. A hint must not fail the
          // check.
        }
      }
    }
    return hints;
  }

  private List<Hint> hints(PluginStatus plugin, ArchiveClasses archive) throws IOException {
    Map<String, String> users = OwnClasses.references(archive);
    Map<String, List<String>> missingByPackage = new TreeMap<>();
    for (String name : users.keySet()) {
      if (!isFound(name, archive)) {
        missingByPackage.computeIfAbsent(packageOf(name), unused -> new ArrayList<>()).add(name);
      }
    }
    Path file = plugin.file().orElseThrow();
    List<Hint> hints = new ArrayList<>();
    for (List<String> missing : missingByPackage.values()) {
      String first = missing.get(0);
      String user = requireNonNull(users.get(first));
      String more =
          missing.size() == 1 ? "" : " and " + (missing.size() - 1) + " more of its package";
      String message =
          "%s (%s): %s uses %s%s, which %s"
              .formatted(plugin.name(), file.getFileName(), user, first, more, why(first, archive));
      hints.add(new Hint(plugin.name(), file, missing, user, message));
    }
    return hints;
  }

  private boolean isFound(String name, ArchiveClasses archive) throws IOException {
    String home = packageOf(name);
    // The command does not have the application's classes, and an unmet import is a problem
    // already.
    if (settings.shared.stream().anyMatch(shared -> name.startsWith(shared + "."))
        || archive.archive().imports().contains(home)) {
      return true;
    }
    if (name.startsWith(API + ".") && Plugin.class.getResource("/" + entryOf(name)) != null) {
      return true;
    }
    Optional<Module> module =
        Optional.ofNullable(jdkModuleByPackage.get(home)).flatMap(ModuleLayer.boot()::findModule);
    if (module.isPresent()) {
      try (InputStream file = module.get().getResourceAsStream(entryOf(name))) {
        if (file != null) {
          return true;
        }
      }
    }
    return archive.has(name);
  }

  private String why(String name, ArchiveClasses user) throws IOException {
    String home = packageOf(name);
    String module = jdkModuleByPackage.get(home);
    if (module != null && ModuleLayer.boot().findModule(module).isEmpty()) {
      return "is in a module that Java leaves out; run the host with --add-modules " + module;
    }
    if (module != null || name.startsWith("java.")) {
      return "this Java "
          + Runtime.version().feature()
          + " does not have; run the host on a Java that does";
    }
    if (name.startsWith(API + ".")) {
      return "Mortise " + Host.version() + " does not have; upgrade the host";
    }
    if (classPath.offers(home)) {
      return "a bundled plugin exports; add " + home + " to Mortise-Imports";
    }
    String remedy =
        "is in none of its JARs; put the library into its lib/, shade it, or share it from the"
            + " application";
    for (Map.Entry<Path, ArchiveClasses> entry : archives.entrySet()) {
      ArchiveClasses other = entry.getValue();
      Path file = entry.getKey().getFileName();
      if (other != user && other.archive().exports().contains(home)) {
        return file + " exports; add " + home + " to Mortise-Imports";
      }
      if (other.has(name)) {
        remedy =
            other.archive().listsPlugin()
                ? file
                    + " holds but does not export; give this plugin its own copy, or name "
                    + home
                    + " in Mortise-Exports there and in Mortise-Imports here"
                : "is in " + file + "; put both into one sub-folder";
      }
    }
    return remedy;
  }
}
