package dev.mortise.cli.install;

import dev.mortise.api.value.PluginException;
import dev.mortise.cli.install.FolderChange.Item;
import dev.mortise.host.settings.ConfigurationException;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import dev.mortise.host.text.Suggestions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Deletes every version of some plugins from the folders, unless others need them. */
public final class Remover {
  private final Deployment deployment;

  /** Changes nothing yet. */
  public Remover(Deployment deployment) {
    this.deployment = deployment;
  }

  /** Removes all of the plugins, or raises a failure and changes nothing. */
  public FolderChange remove(List<String> names) throws IOException {
    try (WorkFolder work = new WorkFolder(deployment)) {
      work.lock(false);
      Trial before = Trial.of(Trial.quiet(deployment.host().get()), List.of());
      List<Item> leaving = new ArrayList<>();
      for (String name : new LinkedHashSet<>(names)) {
        leaving.addAll(find(name, names, before));
      }
      Trial after = checkUnneeded(String.join(", ", names), leaving, before);
      Path lockFile = deployment.lockFile();
      Pins pins = lockFile == null ? Pins.NONE : Pins.read(lockFile);
      Optional<Path> lock =
          work.guarded(() -> new Commit(deployment).apply(Map.of(), leaving, pins));
      after.warnOfStrays(before, deployment);
      return new FolderChange(List.of(), List.of(), leaving, lock);
    }
  }

  private static List<Item> find(String name, List<String> names, Trial present) {
    List<PluginStatus> named =
        present.plugins().stream().filter(plugin -> plugin.name().equals(name)).toList();
    if (named.isEmpty()) {
      List<String> known = present.plugins().stream().map(PluginStatus::name).toList();
      throw new PluginException("there is no plugin " + name + Suggestions.didYouMean(name, known));
    }
    List<Item> items = named.stream().filter(it -> it.file().isPresent()).map(Item::of).toList();
    if (items.isEmpty()) {
      throw new PluginException(
          name + " is in no plugin folder; to turn it off, list it under \"disabled\"");
    }
    for (Item item : items) {
      List<PluginStatus> others =
          present.in(item.file()).stream().filter(it -> !names.contains(it.name())).toList();
      if (!others.isEmpty()) {
        throw new PluginException(
            item.file()
                + " holds "
                + Trial.names(others)
                + " as well as "
                + name
                + "; name them all to remove it");
      }
    }
    return items;
  }

  private Trial checkUnneeded(String names, List<Item> leaving, Trial before) {
    Trial after;
    try {
      after =
          Trial.of(Trial.quiet(deployment.host().get()), leaving.stream().map(Item::file).toList());
    } catch (ConfigurationException e) {
      throw new PluginException(names + " is needed by the configuration: " + e.reason(), e);
    }
    Set<String> users = new LinkedHashSet<>();
    after.brokenSince(before).forEach(user -> users.add(user.name()));
    users.addAll(waitingUsers(after, leaving));
    deployment.settings().processes.stream()
        .filter(
            process ->
                leaving.stream()
                    .map(item -> item.name() + ".")
                    .anyMatch(
                        prefix ->
                            process.function().startsWith(prefix)
                                || String.valueOf(process.scheduler()).startsWith(prefix)))
        .forEach(process -> users.add("the process at " + process.origin()));
    if (!users.isEmpty()) {
      throw new PluginException(
          names
              + " is needed by "
              + String.join(", ", users)
              + "; remove what needs it first, or in the same command");
    }
    return after;
  }

  /** A plugin that waits for something else needs its other providers all the same. */
  private static List<String> waitingUsers(Trial after, List<Item> leaving) {
    List<String> users = new ArrayList<>();
    for (PluginStatus plugin : after.plugins()) {
      if (plugin.state() == PluginState.WAITING
          && plugin.declarations().stream()
              .filter(declared -> declared.kind() == Declaration.Kind.USE)
              .anyMatch(
                  use -> leaving.stream().anyMatch(it -> use.name().startsWith(it.name() + ".")))) {
        users.add(plugin.name());
      }
    }
    return users;
  }
}
