package dev.mortise.host.loading;

import dev.mortise.host.call.Warnings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Looks after the places in JVM-wide registries that hold one entry, and that both versions of a
 * plugin want during an upgrade. One thread uses it at a time.
 */
public final class RegistryHandOver {
  private final Registrations old;
  private final ClassLoader heir;
  private final String name;
  private final String oldLabel;
  private final Warnings warnings;
  private List<Registration> removed = List.of();
  private List<Registration> beforeStop = List.of();

  private RegistryHandOver(
      Registrations old, ClassLoader heir, String name, String oldLabel, Warnings warnings) {
    this.old = old;
    this.heir = heir;
    this.name = name;
    this.oldLabel = oldLabel;
    this.warnings = warnings;
  }

  /** Returns null if the old version has used no registry, or its loader stays. */
  public static @Nullable RegistryHandOver between(
      ClassLoader old, ClassLoader heir, String name, String oldLabel, Warnings warnings) {
    Registrations used = old == heir ? null : JdkClassLoader.registrationsOf(old);
    return used == null ? null : new RegistryHandOver(used, heir, name, oldLabel, warnings);
  }

  /** Frees the places of an exclusive plugin that has stopped, before its new version starts. */
  public void vacate() {
    removed = old.remove(old.uniqueEntries(), oldLabel, warnings);
  }

  /** Undoes {@link #vacate}. The old version's static initializers will not run a second time. */
  public void restore() {
    Registrations failed = JdkClassLoader.registrationsOf(heir);
    if (failed != null) {
      failed.remove(failed.uniqueEntries(), "the new version of " + name, warnings);
    }
    removed.forEach(entry -> entry.restore().run());
  }

  /** Notes the entries while both versions run. */
  public void beforeOldStops() {
    beforeStop = old.uniqueEntries();
  }

  /** Removes the old version's entries, and names those that the new one is left without. */
  public void afterOldStopped() {
    List<Registration> afterStop = old.uniqueEntries();
    List<String> remaining =
        afterStop.stream()
            .filter(entry -> !old.owns(entry))
            .map(Registration::description)
            .toList();
    for (Registration entry : beforeStop) {
      boolean isLost =
          entry.owner() == heir
              ? afterStop.stream().noneMatch(now -> isSame(now, entry))
              : old.owns(entry)
                  && heirHasClassOf(entry)
                  && !remaining.contains(entry.description());
      if (isLost) {
        warnings.warn(
            entry.description()
                + " is removed with the old version of "
                + oldLabel
                + ", and the new version is left without it. If the plugin registers it when it"
                + " starts, disable and enable the plugin now, and make it exclusive so that the"
                + " old version stops first",
            null);
      }
    }
    // A superseded version's loader stays open for as long as its JAR is in the folder.
    old.remove(afterStop, oldLabel, warnings);
  }

  private static boolean isSame(Registration one, Registration other) {
    return one.owner() == other.owner() && one.description().equals(other.description());
  }

  private boolean heirHasClassOf(Registration entry) {
    return heir.getResource(entry.className().replace('.', '/') + ".class") != null;
  }
}
