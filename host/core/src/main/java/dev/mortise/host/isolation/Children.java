package dev.mortise.host.isolation;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.HostThreads;
import dev.mortise.host.call.Warnings;
import dev.mortise.host.config.Settings;
import dev.mortise.host.framework.PluginFramework;
import dev.mortise.host.loading.Archive;
import dev.mortise.host.loading.Sharing;
import dev.mortise.host.plugin.Instance;
import dev.mortise.host.process.Processes;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;

/** The child JVMs of one host. A host with no isolated folder has none of this. */
public final class Children {
  private final Parts parts;
  private final ChildCommand command = new ChildCommand();
  private final Set<ChildJvm> alive = ConcurrentHashMap.newKeySet();

  /**
   * What children need of their host.
   *
   * @param giveUp makes a running plugin FAILED, for a reason
   */
  public record Parts(
      Settings settings,
      Sharing sharing,
      Processes processes,
      HostThreads threads,
      Warnings warnings,
      BiConsumer<Instance, String> giveUp) {}

  public Children(Parts parts) {
    this.parts = parts;
  }

  /** Raises FAILURE, with the reason, if an archive's manifest shows that it cannot be isolated. */
  public void checkCanIsolate(Archive archive) {
    String why = "classes cannot be shared with another JVM";
    if (!archive.exports().isEmpty()) {
      throw new PluginException(
          cannotCross("exports the package " + archive.exports().get(0), why));
    }
    for (PluginFramework<?> framework : parts.settings().frameworks) {
      if (archive.attribute(framework.manifestAttribute()) != null) {
        throw new PluginException(
            cannotCross(
                "has " + framework.manifestAttribute() + " in its manifest",
                "the framework for that runs in the application's JVM"));
      }
    }
    for (String imported : archive.imports()) {
      if (!parts.sharing().lends(imported)) {
        throw new PluginException(cannotCross("imports the package " + imported, why));
      }
    }
  }

  static String cannotCross(String what, String why) {
    return "it "
        + what
        + ", so it cannot be isolated: "
        + why
        + "; move it to an ordinary plugin folder";
  }

  /** Starts the JVM of a plugin that is about to be configured, and does not wait for it. */
  public void launch(Instance instance) {
    Archive archive = requireNonNull(instance.archive());
    IsolatedPlugin plugin =
        new IsolatedPlugin(
            instance, requireNonNull(parts.settings().isolationOf(archive.source().path())), this);
    instance.setRemote(plugin);
    plugin.launch();
  }

  Parts parts() {
    return parts;
  }

  ChildCommand command() {
    return command;
  }

  void started(ChildJvm jvm) {
    alive.add(jvm);
  }

  void ended(ChildJvm jvm) {
    alive.remove(jvm);
  }

  /** Has each child collect garbage, and let go of the host's objects that it no longer uses. */
  public void collect() {
    alive.forEach(ChildJvm::collect);
  }

  /** Ends the children whose plugins could not be stopped in order. */
  public void close() {
    alive.forEach(ChildJvm::end);
    try {
      command.close();
    } catch (IOException e) {
      parts.warnings().threw("deleting the class path of isolated plugins", e);
    }
  }
}
