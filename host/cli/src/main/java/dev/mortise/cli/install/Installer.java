package dev.mortise.cli.install;

import static java.util.stream.Collectors.toSet;

import dev.mortise.api.value.PluginException;
import dev.mortise.cli.install.FolderChange.Item;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Puts plugins into the first plugin folder, in place of the versions of them that it holds. */
public final class Installer {
  private final Deployment deployment;
  private final MavenOptions maven;
  private final boolean withLibraries;

  /** Changes nothing yet. */
  public Installer(Deployment deployment, MavenOptions maven, boolean withLibraries) {
    this.deployment = deployment;
    this.maven = maven;
    this.withLibraries = withLibraries;
  }

  /**
   * Installs all of the plugins, or raises a failure and changes nothing.
   *
   * @param sources each is Maven coordinates, or the path of a JAR or ZIP
   */
  public FolderChange install(List<String> sources) throws IOException {
    try (WorkFolder work = new WorkFolder(deployment)) {
      work.lock(true);
      Path lockFile = deployment.lockFile();
      Pins pinned = lockFile == null ? Pins.NONE : Pins.read(lockFile);

      Map<Path, String> staged = new LinkedHashMap<>();
      try (Stager stager = new Stager(deployment, work, maven, withLibraries)) {
        for (String source : sources) {
          staged.put(stager.stage(source), source);
        }
      }

      Pins added = lockFile == null ? Pins.NONE : Pins.ofStaged(deployment, work);
      Supplier<HostBuilder> host = hostWithStaged(work, pinned, added);
      Trial both = Trial.of(Trial.quiet(host.get()), List.of());
      staged.forEach((folder, source) -> checkHoldsPlugin(both, folder, source));
      List<Item> replaced = replaced(both, work.staging());
      Trial after = Trial.of(host.get(), replaced.stream().map(Item::file).toList());
      checkWouldRun(after, work.staging());

      return commit(work, after, staged.keySet(), replaced, pinned, added);
    }
  }

  /** The trial has a lock file of its own, so that the code of no unpinned JAR runs in it. */
  private Supplier<HostBuilder> hostWithStaged(WorkFolder work, Pins pinned, Pins added)
      throws IOException {
    Path staging = work.staging();
    if (deployment.lockFile() == null) {
      return () -> deployment.hostWith(staging);
    }
    Path lock =
        work.guarded(() -> pinned.with(added, staging, staging).writeTo(work.file("trial.lock")));
    return () -> deployment.hostWith(staging).lockFile(lock);
  }

  private static void checkHoldsPlugin(Trial trial, Path folder, String source) {
    if (trial.in(folder).isEmpty()) {
      throw new PluginException(
          source + " holds no plugin; its JARs must lie at the top, or in lib/");
    }
  }

  /** Returns the plugins of the folder that have the name of a new one. */
  private List<Item> replaced(Trial both, Path staging) {
    List<PluginStatus> arriving = both.in(staging);
    Set<String> names = arriving.stream().map(PluginStatus::name).collect(toSet());
    List<Item> replaced =
        both.in(deployment.target()).stream()
            .filter(plugin -> names.contains(plugin.name()))
            .map(Item::of)
            .filter(item -> deployment.target().equals(item.file().getParent()))
            .toList();
    for (Item item : replaced) {
      List<PluginStatus> lost =
          both.in(item.file()).stream().filter(it -> !names.contains(it.name())).toList();
      if (!lost.isEmpty()) {
        throw new PluginException(
            Trial.names(arriving)
                + " was not installed: it would replace "
                + item.file()
                + ", which also holds "
                + Trial.names(lost)
                + "; install that in the same command, or remove them first");
      }
    }
    return replaced;
  }

  private void checkWouldRun(Trial after, Path staging) {
    List<PluginStatus> arriving = after.in(staging);
    String refusal = Trial.names(arriving) + " was not installed";
    List<PluginStatus> unfit =
        arriving.stream()
            .filter(it -> it.state() != PluginState.ACTIVE && it.state() != PluginState.DISABLED)
            .toList();
    if (!unfit.isEmpty()) {
      throw new PluginException(refusal + ", because it would not run:" + Trial.reasons(unfit));
    }
    if (!after.faulty().isEmpty()) {
      Trial before = Trial.ofPresent(deployment);
      List<PluginStatus> broken = after.brokenSince(before);
      if (!broken.isEmpty()) {
        throw new PluginException(
            refusal
                + ", because it would break "
                + Trial.names(broken)
                + "; install versions that fit in the same command:"
                + Trial.reasons(after.faultsOf(broken)));
      }
      after.warnOfStrays(before, deployment);
    }
    for (PluginStatus plugin : arriving) {
      if (plugin.state() == PluginState.DISABLED) {
        deployment.warn(plugin.name() + " is disabled, so its contracts were not checked");
      }
    }
  }

  private FolderChange commit(
      WorkFolder work, Trial after, Set<Path> staged, List<Item> replaced, Pins pinned, Pins added)
      throws IOException {
    Map<Path, Path> arrivals = new LinkedHashMap<>();
    List<Item> installed = new ArrayList<>();
    List<Item> unchanged = new ArrayList<>();
    List<Item> leaving = new ArrayList<>(replaced);
    Pins pins = pinned;
    for (Path folder : staged) {
      Optional<Path> twin = twinOf(folder, replaced);
      Path place = twin.orElse(deployment.target().resolve(folder.getFileName()));
      if (twin.isPresent()) {
        leaving.removeIf(item -> item.file().equals(place));
      } else {
        arrivals.put(folder, place);
      }
      for (PluginStatus plugin : after.in(folder)) {
        (twin.isPresent() ? unchanged : installed).add(Item.of(plugin).at(place));
      }
      pins = pins.with(added, folder, place);
    }
    Pins all = pins;
    Optional<Path> lock = work.guarded(() -> new Commit(deployment).apply(arrivals, leaving, all));
    return new FolderChange(installed, unchanged, leaving, lock);
  }

  /** Finds a sub-folder with the very same files. It stays, so that no host restarts it. */
  private static Optional<Path> twinOf(Path folder, List<Item> installed) throws IOException {
    List<Path> files = filesIn(folder);
    for (Item item : installed) {
      boolean isSame = Files.isDirectory(item.file()) && files.equals(filesIn(item.file()));
      for (Path file : files) {
        isSame = isSame && Files.mismatch(folder.resolve(file), item.file().resolve(file)) < 0;
      }
      if (isSame) {
        return Optional.of(item.file());
      }
    }
    return Optional.empty();
  }

  private static List<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> paths = Files.walk(folder)) {
      return paths.filter(Files::isRegularFile).map(folder::relativize).sorted().toList();
    }
  }
}
