package dev.mortise.host.definition;

import dev.mortise.host.status.Declaration;
import java.util.Optional;

/** A declaration as text. */
public record Described(
    Declaration.Kind kind, String name, String detail, String help, Optional<String> versions)
    implements Declaration {
  public Described(Declaration.Kind kind, String name, String detail, String help) {
    this(kind, name, detail, help, Optional.empty());
  }
}
