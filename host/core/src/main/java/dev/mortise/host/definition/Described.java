package dev.mortise.host.definition;

import dev.mortise.host.status.Declaration;

/** A declaration as text. */
public record Described(Declaration.Kind kind, String name, String detail, String help)
    implements Declaration {}
