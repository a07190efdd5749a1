package dev.mortise.host.wiring;

import dev.mortise.host.definition.Declared;
import java.util.List;

/** A plugin that might run. */
public interface Candidate {
  String name();

  /** Returns where it comes from, for messages. */
  String origin();

  Declared declared();

  /** Returns what is wrong with it whatever other plugins there are. */
  List<String> problems();

  /** Returns whether its problem is only that a package that it imports is not there. */
  boolean lacksExporter();

  List<String> exports();

  /** Returns the plugins whose packages it imports. */
  List<? extends Candidate> exporters();

  /** Returns whether it has the same class loader as another. */
  boolean isBundledWith(Candidate other);

  /** Returns whether it takes the place of another of its name whatever their versions. */
  boolean overrides(Candidate other);

  /** Returns whether it runs now, which settles a tie between equal versions. */
  boolean isRunning();

  default String nameAndVersion() {
    String version = declared().declaredVersion();
    return version == null ? name() : name() + " " + version;
  }

  default String label() {
    return nameAndVersion() + " (" + origin() + ")";
  }
}
