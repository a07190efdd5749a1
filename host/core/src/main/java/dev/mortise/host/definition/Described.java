package dev.mortise.host.definition;

import dev.mortise.host.status.Declaration;
import java.util.Optional;

/** A declaration as text. */
public record Described(
    Declaration.Kind kind,
    String name,
    String detail,
    String help,
    Optional<String> versions,
    boolean isSecret)
    implements Declaration {
  public Described(
      Declaration.Kind kind, String name, String detail, String help, Optional<String> versions) {
    this(kind, name, detail, help, versions, false);
  }

  public Described(Declaration.Kind kind, String name, String detail, String help) {
    this(kind, name, detail, help, Optional.empty());
  }
}
