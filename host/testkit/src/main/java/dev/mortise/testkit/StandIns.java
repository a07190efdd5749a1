package dev.mortise.testkit;

import dev.mortise.api.Definitions;
import dev.mortise.api.FunctionBody;
import dev.mortise.api.Plugin;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.PluginException;
import dev.mortise.host.status.Declaration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Makes plugins out of a test's stand-ins. */
final class StandIns {
  /** For each plugin, how to define each of its stand-ins given what the tested plugins use. */
  private final Map<String, Map<Object, BiConsumer<Definitions, List<Declaration>>>> plugins =
      new LinkedHashMap<>();

  boolean isEmpty() {
    return plugins.isEmpty();
  }

  void add(String function, @Nullable String prototype, FunctionBody body) {
    EntryPoint name = EntryPoint.parse(function);
    entriesOf(name.plugin())
        .put(
            function,
            (plugin, uses) ->
                plugin.function(
                    name.entry(),
                    prototype != null ? prototype : usedPrototype(function, uses),
                    body));
  }

  <T> void publish(String name, Class<T> contract, T implementation) {
    entriesOf(name).put(contract, (plugin, uses) -> plugin.publish(contract, implementation));
  }

  private Map<Object, BiConsumer<Definitions, List<Declaration>>> entriesOf(String plugin) {
    return plugins.computeIfAbsent(plugin, unused -> new LinkedHashMap<>());
  }

  List<Plugin> plugins(List<Declaration> declarations) {
    List<Declaration> uses =
        declarations.stream()
            .filter(
                it ->
                    it.kind() == Declaration.Kind.USE || it.kind() == Declaration.Kind.OPTIONAL_USE)
            .toList();
    List<Plugin> made = new ArrayList<>();
    plugins.forEach(
        (name, entries) ->
            made.add(
                plugin -> {
                  plugin.name(name).help("A stand-in");
                  uses.stream()
                      .filter(use -> use.name().startsWith(name + "."))
                      .flatMap(use -> use.versions().stream())
                      .findFirst()
                      .ifPresent(range -> plugin.version(versionIn(range)));
                  entries.values().forEach(entry -> entry.accept(plugin, uses));
                }));
    return made;
  }

  private static String usedPrototype(String function, List<Declaration> uses) {
    return uses.stream()
        .filter(use -> use.name().equals(function))
        .findFirst()
        .orElseThrow(
            () ->
                new PluginException(
                    "no plugin declares a use of " + function + "; give the stand-in a prototype"))
        .detail();
  }

  /** Returns a version at the lower end of a range. */
  private static String versionIn(String range) {
    String lower = range.replaceFirst("^\\s*[\\[(]", "").replaceFirst("[,\\])].*", "").strip();
    return lower.isEmpty() ? "0" : range.strip().startsWith("(") ? lower + ".0.0.1" : lower;
  }
}
