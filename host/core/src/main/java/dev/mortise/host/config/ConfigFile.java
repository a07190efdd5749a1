package dev.mortise.host.config;

import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Value;
import dev.mortise.api.value.ValueType;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.settings.Isolation;
import dev.mortise.host.settings.Limit;
import dev.mortise.host.text.ArgumentReader;
import dev.mortise.host.text.JsonTree;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads {@code mortise.json}. */
public final class ConfigFile {
  private final Path file;
  private final JsonFile json;
  private final Settings settings;
  private final Map<String, OptionSetting> options = new LinkedHashMap<>();

  private ConfigFile(Path file, JsonFile json, Settings settings) {
    this.file = file;
    this.json = json;
    this.settings = settings;
  }

  /** Adds a file's settings to others. */
  public static void read(Path file, Settings into) {
    JsonFile.withinHeap(file, () -> addTo(into, file));
  }

  private static Settings addTo(Settings into, Path file) {
    JsonFile json = new JsonFile(file);
    boolean isLive = json.version(2) == 2;
    List<String> keys =
        new ArrayList<>(
            List.of(
                "version",
                "folders",
                "isolated",
                "disabled",
                "exclusive",
                "share",
                "options",
                "scheduler",
                "processes",
                "limits",
                "lock",
                "watch"));
    if (isLive) {
      keys.add("data");
      into.configFiles.add(file.toAbsolutePath());
      json.expandWith(new Expansion(file, into.configFiles));
    }
    ConfigFile reader = new ConfigFile(file, json, into);
    Map<String, Value> otherKeys = new LinkedHashMap<>();
    for (Map.Entry<String, JsonTree> member : json.top(keys.toArray(String[]::new)).entrySet()) {
      reader.apply(member.getKey(), member.getValue());
      if (isLive && !member.getKey().equals("options")) {
        otherKeys.put(member.getKey(), json.value(member.getValue()));
      }
    }
    into.optionLayers.add(new OptionLayer(isLive ? file : null, reader.options, otherKeys));
    into.defaultDataRoot = file.toAbsolutePath().resolveSibling("data");
    return into;
  }

  private void apply(String key, JsonTree node) {
    switch (key) {
      case "folders" ->
          json.list(node, key)
              .forEach(
                  folder -> settings.addFolder(json.path(folder, "a folder"), file.toString()));
      case "disabled" ->
          json.list(node, key)
              .forEach(name -> settings.disabled.add(json.text(name, "a plugin's name")));
      case "exclusive" ->
          json.list(node, key)
              .forEach(name -> settings.exclusive.add(json.text(name, "a plugin's name")));
      case "isolated" -> json.list(node, key).forEach(this::isolated);
      case "share" -> json.list(node, key).forEach(this::share);
      case "options" -> json.object(node, key).forEach(this::options);
      case "scheduler" -> {
        settings.defaultScheduler = entryPoint(node, key);
        settings.schedulerOrigin = json.place(node);
      }
      case "processes" -> json.list(node, key).forEach(this::process);
      case "limits" -> limits(node);
      case "lock" -> settings.lockFile = json.path(node, key);
      case "data" -> settings.dataRoot = json.path(node, key);
      case "watch" -> settings.watch = json.truth(node, key);
      default -> {}
    }
  }

  private void isolated(JsonTree node) {
    Map<String, JsonTree> fields =
        json.fields(node, "an isolated folder", "folder", "heap", "callMillis", "jvmOptions");
    JsonTree folder = fields.get("folder");
    if (folder == null) {
      throw json.error(node, "an isolated folder needs a \"folder\"");
    }
    Isolation isolation = Isolation.defaults();
    for (Map.Entry<String, JsonTree> field : fields.entrySet()) {
      isolation = refine(isolation, field.getKey(), field.getValue());
    }
    settings.addIsolatedFolder(json.path(folder, "a folder"), isolation, file.toString());
  }

  private Isolation refine(Isolation isolation, String key, JsonTree value) {
    return switch (key) {
      case "heap" -> at(value, isolation::withHeap, json.text(value, key));
      case "callMillis" ->
          at(value, isolation::withCallLimit, Duration.ofMillis(json.number(value, key)));
      case "jvmOptions" ->
          at(
              value,
              isolation::withJvmOptions,
              json.list(value, key).stream()
                  .map(option -> json.text(option, "a JVM option"))
                  .toList());
      default -> isolation;
    };
  }

  /** Applies a setting, and adds its place in the file to a refusal. */
  private <T> Isolation at(JsonTree node, Function<T, Isolation> setting, T value) {
    try {
      return setting.apply(value);
    } catch (ConfigurationException e) {
      throw json.error(node, e.reason());
    }
  }

  private void share(JsonTree node) {
    String name = json.text(node, "a package");
    try {
      settings.share(name);
    } catch (ConfigurationException e) {
      throw json.error(node, e.reason());
    }
  }

  private void options(String plugin, JsonTree node) {
    json.object(node, "the options of " + plugin)
        .forEach((name, given) -> options.put(plugin + "." + name, option(given)));
  }

  /** Text from a reference is read as the option's type, since a variable can only hold text. */
  private OptionSetting option(JsonTree given) {
    Value value = json.value(given);
    return json.expands(given) && value.type() == BuiltinType.STR
        ? new OptionSetting(null, value.asString(), json.place(given))
        : new OptionSetting(value, given.literal(), json.place(given));
  }

  private void process(JsonTree node) {
    Map<String, JsonTree> fields =
        json.fields(node, "a process", "function", "arguments", "scheduler");
    JsonTree functionNode = fields.get("function");
    if (functionNode == null) {
      throw json.error(node, "a process needs a \"function\"");
    }
    String function = entryPoint(functionNode, "function");
    JsonTree scheduler = fields.get("scheduler");
    JsonTree arguments = fields.get("arguments");
    List<String> words =
        arguments == null
            ? List.of()
            : json.list(arguments, "arguments").stream().map(this::word).toList();
    // The lambda must not hold this reader, and with it the whole text.
    Path origin = file;
    settings.processes.add(
        new ProcessSetting(
            function,
            scheduler == null ? null : entryPoint(scheduler, "scheduler"),
            caller ->
                JsonFile.withinHeap(origin, () -> new ArgumentReader(caller, function).read(words)),
            json.place(node)));
  }

  /** Arguments are read as the command reads them. */
  private String word(JsonTree argument) {
    if (argument.value().isNull()) {
      throw json.error(argument, "a null argument needs a type: write \"null:STR\", or the like");
    }
    ValueType type = argument.value().type();
    if (json.expands(argument)) {
      Value value = json.value(argument);
      return type == BuiltinType.STR ? value.asString() : type + ":" + value.toJson();
    }
    return type == BuiltinType.LIST || type == BuiltinType.MAP
        ? type + ":" + argument.source()
        : argument.literal();
  }

  private void limits(JsonTree node) {
    Map<String, JsonTree> given =
        json.fields(
            node, "limits", Stream.of(Limit.values()).map(Limit::key).toArray(String[]::new));
    for (Limit limit : Limit.values()) {
      JsonTree value = given.get(limit.key());
      if (value != null) {
        long number = json.number(value, limit.key());
        try {
          settings.setLimit(limit, number);
        } catch (ConfigurationException e) {
          throw json.error(value, e.reason());
        }
      }
    }
  }

  private String entryPoint(JsonTree node, String what) {
    String text = json.text(node, what);
    try {
      return EntryPoint.parse(text).toString();
    } catch (PluginException e) {
      throw json.error(node, e.reason());
    }
  }
}
