package dev.mortise.host.lifecycle;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.PluginScope;
import dev.mortise.host.call.Use;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.OptionSetting;
import dev.mortise.host.config.Settings;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.ArchiveStore;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.process.Eviction;
import dev.mortise.host.process.Processes;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.text.Suggestions;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** The ways in which a running host's plugins can be changed. Each takes the change lock. */
public final class PluginChanges {
  private final ChangeLock lock;
  private final Reconciler reconciler;
  private final ArchiveStore store;
  private final Settings settings;
  private final Processes processes;
  private final Warnings warnings;
  private final Application application;
  private final PluginFactory factory;
  private final RunningPlugins running;

  PluginChanges(ChangeLock lock, Reconciler reconciler, ArchiveStore store, ChangeParts parts) {
    this.lock = lock;
    this.reconciler = reconciler;
    this.store = store;
    this.settings = parts.settings();
    this.processes = parts.processes();
    this.warnings = parts.warnings();
    this.application = parts.application();
    this.factory = parts.factory();
    this.running = parts.running();
  }

  public List<PluginStatus> rescan() {
    return rescanWith(Map.of());
  }

  /** Applies the folders, the configuration files that are read again, and some more options. */
  public List<PluginStatus> rescanWith(Map<String, OptionSetting> given) {
    return lock.change(() -> reconciler.rescanWith(given));
  }

  public List<PluginStatus> load(Path path) {
    return lock.change(
        () -> {
          store.add(path.toAbsolutePath().normalize());
          return rescan();
        });
  }

  public List<PluginStatus> unload(String name) {
    return lock.change(
        () -> {
          Set<Archive> archives = new HashSet<>();
          for (Instance instance : named(name)) {
            if (instance.archive() == null) {
              throw new PluginException(instance.label() + " has no file to unload; disable it");
            }
            // A broken edition too, for whose sake the plugin would be kept.
            reconciler.known().stream()
                .filter(instance::isSucceededBy)
                .map(Instance::archive)
                .filter(Objects::nonNull)
                .forEach(archives::add);
          }
          return withdraw(name, store.unloaded(), archives, "it was unloaded");
        });
  }

  public List<PluginStatus> disable(String name) {
    return lock.change(
        () ->
            withdraw(
                named(name).get(0).name(), settings.disabled, Set.of(name), "it was disabled"));
  }

  public List<PluginStatus> enable(String name) {
    return lock.change(
        () -> {
          if (!settings.disabled.remove(name)) {
            named(name);
          }
          factory.forgive(name);
          return reconciler.apply();
        });
  }

  /** Makes a running plugin FAILED, so that its users wait. */
  void fail(Instance instance, String reason) {
    lock.bare().lock();
    try {
      if (!lock.isClosed() && instance.isRunning()) {
        instance.fail(reason, null);
        reconciler.apply();
      }
    } catch (PluginException e) {
      warnings.threw("stopping " + instance.label() + ", which the next rescan tries again,", e);
    } finally {
      lock.bare().unlock();
    }
  }

  /** Adds uses of a group, and goes back to an older version if only that fits them. */
  public void hold(List<Use> uses) {
    lock.change(
        () -> {
          application.hold(uses);
          try {
            if (!uses.stream().allMatch(Use::isPresent)) {
              reconciler.apply();
            }
            application.checkServed(uses);
          } catch (RuntimeException e) {
            application.release(uses);
            throw e;
          }
          return List.of();
        });
  }

  /** Takes a plugin out by adding to a set of exclusions, or changes nothing and says why. */
  private <T> List<PluginStatus> withdraw(String name, Set<T> exclusions, Set<T> more, String why) {
    List<Instance> leaving =
        running.serving().stream().filter(instance -> instance.name().equals(name)).toList();
    Map<PluginScope, String> serving = Eviction.servingOthers(processes, Instance.scopes(leaving));
    if (!serving.isEmpty()) {
      throw new PluginException(
          leaving.get(0).label()
              + " cannot be stopped while "
              + serving.get(leaving.get(0).scope()));
    }
    Set<T> added = new HashSet<>(more);
    added.removeAll(exclusions);
    exclusions.addAll(added);
    try {
      return reconciler.apply(why, !leaving.isEmpty());
    } catch (PluginException e) {
      exclusions.removeAll(added);
      throw e;
    }
  }

  private List<Instance> named(String name) {
    List<Instance> found =
        reconciler.known().stream().filter(instance -> instance.name().equals(name)).toList();
    if (found.isEmpty()) {
      throw new PluginException(
          "there is no plugin "
              + name
              + Suggestions.didYouMean(
                  name, reconciler.known().stream().map(Instance::name).toList()));
    }
    return found;
  }
}
