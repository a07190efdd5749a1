package dev.mortise.host.lifecycle;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.OptionSetting;
import dev.mortise.host.config.RelaxedNames;
import dev.mortise.host.config.Secrets;
import dev.mortise.host.config.Settings;
import dev.mortise.host.definition.DefinedOption;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.text.Suggestions;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Gives plugins the options that were configured for them. */
final class Options {
  private Options() {}

  /**
   * A setting that does not fit fails the plugin, with a {@link ConfigurationException} as the
   * cause.
   */
  static void apply(Instance instance, Map<String, OptionSetting> given, Secrets secrets) {
    Map<String, DefinedOption> options = instance.declared().options();
    for (DefinedOption option : options.values()) {
      option.set(option.defaultValue());
    }
    if (!instance.problems().isEmpty()) {
      return;
    }
    Suggestions suggestions = new Suggestions();
    for (Map.Entry<String, OptionSetting> entry : given.entrySet()) {
      String name =
          entry.getValue().isRelaxed()
              ? RelaxedNames.spell(entry.getKey(), instance.name(), options.keySet())
              : entry.getKey();
      if (!name.startsWith(instance.name() + ".")) {
        continue;
      }
      DefinedOption option = options.get(name);
      try {
        if (option == null) {
          throw new PluginException(
              instance.nameAndVersion()
                  + " has no such option"
                  + suggestions.next(name, options.keySet()));
        }
        option.set(entry.getValue().resolve(option.defaultValue()));
        if (option.isSecret() && !option.get().isNull()) {
          secrets.add(option.get().asString());
        }
      } catch (PluginException e) {
        String problem = entry.getValue().origin() + ": option " + name + ": " + e.reason();
        instance.fail(problem, new ConfigurationException(problem, e));
      }
    }
  }

  /** At first start, raises a wrong setting as the application's mistake and not the plugin's. */
  static void check(List<Instance> instances, Settings settings, Warnings warnings) {
    Set<String> names = new HashSet<>();
    Set<String> sound = new HashSet<>(settings.disabled);
    for (Instance instance : instances) {
      names.add(instance.name());
      if (instance.problems().isEmpty()) {
        sound.add(instance.name());
      }
    }
    for (Instance instance : instances) {
      if (instance.thrown() instanceof ConfigurationException && !sound.contains(instance.name())) {
        throw new ConfigurationException(String.join("\n", instance.problems()), instance.thrown());
      }
    }
    warnOfStrays(settings.options(), names, warnings);
    warnOfAbsent("disabled", settings.disabled, names, warnings);
    warnOfAbsent("exclusive", settings.exclusive, names, warnings);
  }

  static String pluginOf(String option) {
    return option.substring(0, option.indexOf('.'));
  }

  static void warnOfStrays(
      Map<String, OptionSetting> options, Set<String> names, Warnings warnings) {
    Suggestions suggestions = new Suggestions();
    for (Map.Entry<String, OptionSetting> entry : options.entrySet()) {
      String plugin = pluginOf(entry.getKey());
      if (entry.getValue().isRelaxed()
          ? names.stream().noneMatch(name -> RelaxedNames.isFor(entry.getKey(), name))
          : !names.contains(plugin)) {
        warnings.warn(
            entry.getValue().origin()
                + ": option "
                + entry.getKey()
                + " is for no plugin that is here"
                + suggestions.next(plugin, names),
            null);
      }
    }
  }

  private static void warnOfAbsent(
      String kind, Set<String> listed, Set<String> names, Warnings warnings) {
    Suggestions suggestions = new Suggestions();
    for (String plugin : listed) {
      if (!names.contains(plugin)) {
        warnings.warn(
            "the " + kind + " plugin " + plugin + " is not here" + suggestions.next(plugin, names),
            null);
      }
    }
  }
}
