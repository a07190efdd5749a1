package dev.mortise.cli;

import static java.util.stream.Collectors.joining;

import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.text.Suggestions;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** Describes one plugin, or one of the things that it defines. */
final class Description {
  private record User(String plugin, Declaration use) {}

  private final Collection<PluginStatus> plugins;

  Description(List<PluginStatus> plugins) {
    this.plugins = Reports.current(plugins);
  }

  void print(String name, Output output) {
    List<String> known = new ArrayList<>();
    for (PluginStatus plugin : plugins) {
      if (plugin.name().equals(name)) {
        output.report(() -> json(plugin), () -> text(plugin));
        return;
      }
      known.add(plugin.name());
      for (Declaration declaration : plugin.declarations()) {
        if (!Reports.isUse(declaration) && declaration.kind() != Declaration.Kind.IMPORT) {
          if (declaration.name().equals(name)) {
            output.report(
                () ->
                    json(declaration)
                        .put("plugin", plugin.name())
                        .put("users", usersOf(name), Description::json)
                        .value(),
                () -> text(plugin, declaration));
            return;
          }
          known.add(declaration.name());
        }
      }
    }
    throw new PluginException(
        "there is no plugin or function " + name + Suggestions.didYouMean(name, known));
  }

  void printJava(String name, Output output) {
    List<String> known = plugins.stream().map(PluginStatus::name).toList();
    PluginStatus plugin =
        plugins.stream()
            .filter(candidate -> candidate.name().equals(name))
            .findFirst()
            .orElseThrow(
                () ->
                    new PluginException(
                        "there is no plugin " + name + Suggestions.didYouMean(name, known)));
    if (plugin.state() == PluginState.FAILED) {
      throw new PluginException(plugin.toString());
    }
    String source = JavaInterface.of(plugin);
    output.report(() -> new Json().put("java", source).value(), () -> source);
  }

  private List<User> usersOf(String name) {
    return plugins.stream()
        .flatMap(
            plugin ->
                plugin.declarations().stream()
                    .filter(
                        use ->
                            Reports.isUse(use)
                                && (use.name().equals(name) || use.name().startsWith(name + ".")))
                    .map(use -> new User(plugin.name(), use)))
        .toList();
  }

  private Value json(PluginStatus plugin) {
    return Reports.summary(plugin)
        .put("help", plugin.help())
        .put("declarations", plugin.declarations(), declaration -> json(declaration).value())
        .put("users", usersOf(plugin.name()), Description::json)
        .value();
  }

  private static Value json(User user) {
    return json(user.use()).put("plugin", user.plugin()).value();
  }

  private static Json json(Declaration declaration) {
    return new Json()
        .put("kind", declaration.kind().name())
        .put("name", declaration.name())
        .put("detail", declaration.detail())
        .put("help", declaration.help())
        .put("versions", declaration.versions())
        .put("javaMethod", declaration.javaMethod())
        .put("javaTypes", declaration.javaTypes(), Value::of);
  }

  private String text(PluginStatus plugin) {
    StringJoiner text = new StringJoiner("\n").add(plugin.toString());
    if (!plugin.help().isEmpty()) {
      text.add(plugin.help());
    }
    if (!plugin.declarations().isEmpty()) {
      text.add("");
    }
    plugin.declarations().forEach(declaration -> text.add(line(declaration)));
    return text + users(plugin.name());
  }

  private String text(PluginStatus plugin, Declaration declaration) {
    return line(declaration) + "\n\n" + plugin + users(declaration.name());
  }

  private String users(String name) {
    List<User> users = usersOf(name);
    return users.isEmpty()
        ? ""
        : users.stream()
            .map(
                user -> "  " + user.plugin() + ": " + user.use().name() + " " + user.use().detail())
            .collect(joining("\n", "\n\nused by\n", ""));
  }

  private static String line(Declaration declaration) {
    String kind = declaration.kind().name().toLowerCase(Locale.ROOT).replace('_', ' ');
    String help =
        declaration.versions().map(range -> "versions " + range).orElse(declaration.help());
    List<String> notes = new ArrayList<>(help.isEmpty() ? List.of() : List.of(help));
    if (!declaration.javaTypes().isEmpty()) {
      declaration.javaMethod().ifPresent(notes::add);
      notes.addAll(declaration.javaTypes());
    }
    return (kind + " " + declaration.name() + " " + declaration.detail()).strip()
        + notes.stream().map(note -> "\n    " + note.replace("\n", "\n    ")).collect(joining());
  }
}
