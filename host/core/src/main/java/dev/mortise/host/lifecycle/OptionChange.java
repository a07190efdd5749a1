package dev.mortise.host.lifecycle;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.ConfigFile;
import dev.mortise.host.config.OptionLayer;
import dev.mortise.host.config.OptionSetting;
import dev.mortise.host.config.Settings;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.plugin.Status;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.wiring.Resolver;
import dev.mortise.host.wiring.Wiring;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/**
 * The options that one rescan brings, beside those in force. If it restarts a running plugin, the
 * rescan is all or nothing. Used only under the change lock.
 */
final class OptionChange {
  private final Settings settings;
  private final List<OptionLayer> before;
  private final List<OptionLayer> after = new ArrayList<>();
  private final Map<String, OptionSetting> changed = new LinkedHashMap<>();
  private final Set<String> plugins = new TreeSet<>();
  private final List<String> notices = new ArrayList<>();
  private final List<Instance> restarting = new ArrayList<>();
  private boolean isObstructed;

  /** Reads the configuration files again, and changes nothing yet. */
  OptionChange(Settings settings, Map<String, OptionSetting> given) {
    this.settings = settings;
    this.before = List.copyOf(settings.optionLayers);
    for (OptionLayer layer : before) {
      after.add(layer.file() == null ? layer : read(layer.file()));
    }
    if (!given.isEmpty()) {
      Map<String, OptionSetting> top = new LinkedHashMap<>();
      if (!after.isEmpty() && after.get(after.size() - 1).file() == null) {
        top.putAll(after.remove(after.size() - 1).options());
      }
      top.putAll(given);
      after.add(OptionLayer.of(top));
    }
    Map<String, OptionSetting> old = Settings.merge(before);
    Map<String, OptionSetting> next = Settings.merge(after);
    next.forEach(
        (name, setting) -> {
          if (!setting.isSameAs(old.remove(name))) {
            changed.put(name, setting);
            plugins.add(Options.pluginOf(name));
          }
        });
    old.keySet().forEach(removed -> plugins.add(Options.pluginOf(removed)));
    for (int i = 0; i < before.size(); i++) {
      if (before.get(i).file() != null) {
        noteWithoutEffect(before.get(i), after.get(i), next);
      }
    }
  }

  private OptionLayer read(Path file) {
    Settings read = new Settings();
    try {
      ConfigFile.read(file, read);
    } catch (ConfigurationException e) {
      throw refusal(e.reason());
    } finally {
      // A file that is missing now must be watched too.
      settings.configFiles.addAll(read.configFiles);
    }
    OptionLayer layer = read.optionLayers.get(0);
    if (layer.file() == null) {
      throw refusal(file + ": going back to format version 1 needs a restart of the host");
    }
    return layer;
  }

  private void noteWithoutEffect(OptionLayer old, OptionLayer now, Map<String, OptionSetting> all) {
    Set<String> keys = new TreeSet<>(old.otherKeys().keySet());
    keys.addAll(now.otherKeys().keySet());
    for (String key : keys) {
      if (!Objects.equals(old.otherKeys().get(key), now.otherKeys().get(key))) {
        notices.add(
            now.file() + ": \"" + key + "\" has changed, which needs a restart of the host");
      }
    }
    now.options()
        .forEach(
            (name, setting) -> {
              OptionSetting winner = requireNonNull(all.get(name));
              if (!setting.isSameAs(old.options().get(name)) && !setting.isSameAs(winner)) {
                notices.add(
                    setting.origin()
                        + ": option "
                        + name
                        + " has changed, but is overridden by "
                        + winner.origin());
              }
            });
  }

  /** Puts the new options in force for the plugins that are made from now on. */
  void begin(PluginFactory factory, List<Instance> running) {
    for (Instance old : running) {
      if (plugins.contains(old.name())) {
        if (old.archive() == null && old.provider().isGiven()) {
          throw refusal(
              old.label()
                  + " is one object that the application gave, so it cannot run beside its next"
                  + " life; disable it, change its options, and enable it");
        }
        restarting.add(old);
      }
    }
    setLayers(after);
    factory.beginOptionChange(plugins, Settings.merge(before));
  }

  void undo(PluginFactory factory) {
    setLayers(before);
    factory.undoOptionChange(plugins);
  }

  private void setLayers(List<OptionLayer> layers) {
    settings.optionLayers.clear();
    settings.optionLayers.addAll(layers);
  }

  /**
   * Refuses a plan that would lose a restarting plugin, go back to a lower version of it, or give
   * it the options that came with a refused version.
   */
  void checkPlan(Wiring<Instance> plan, Map<Instance, Status> statuses, Set<Archive> seenBefore) {
    for (Instance old : restarting) {
      Instance heir = plan.order().stream().filter(old::isSucceededBy).findFirst().orElse(null);
      List<String> reasons = new ArrayList<>();
      statuses.forEach(
          (other, status) -> {
            boolean cannotRun =
                status.state() == PluginState.FAILED || status.state() == PluginState.WAITING;
            if (cannotRun
                && old.isSucceededBy(other)
                && (heir == null
                    || (other.archive() == old.archive()
                        ? !Resolver.outranks(heir, other)
                        : other.archive() != null && !seenBefore.contains(other.archive())))) {
              reasons.add(status.toString());
            }
          });
      if (!reasons.isEmpty()) {
        throw refusal(String.join("\n", reasons));
      }
    }
  }

  /** Refuses the change after an attempt that has failed, if it restarts anything. */
  void checkFailure(Outcome outcome, Wiring<Instance> plan) {
    if (restarting.isEmpty()) {
      return;
    }
    if (outcome instanceof Outcome.Blocked blocked) {
      isObstructed = true;
      throw refusal(blocked.reason());
    }
    throw refusal(
        plan.order().stream()
            .filter(instance -> !instance.problems().isEmpty())
            .map(instance -> instance.label() + ": " + String.join("\n", instance.problems()))
            .collect(joining("\n")));
  }

  /** Returns whether running work was in the way, so that a later try may succeed. */
  boolean isObstructed() {
    return isObstructed;
  }

  /** Tells of what was changed and has had no effect. */
  void report(List<Instance> known, Warnings warnings) {
    notices.forEach(notice -> warnings.warn(notice, null));
    Options.warnOfStrays(changed, known.stream().map(Instance::name).collect(toSet()), warnings);
  }

  private ConfigurationException refusal(String reason) {
    return new ConfigurationException("nothing was changed: " + settings.secrets.hide(reason));
  }
}
