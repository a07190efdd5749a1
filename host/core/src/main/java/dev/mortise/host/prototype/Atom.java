package dev.mortise.host.prototype;

/**
 * The smallest part of a prototype: one type, marker or keyword, or a whole family of them.
 *
 * @param text as a prototype writes it
 */
record Atom(Family family, String text) {
  /** The families of parameters, which never overlap, and {@code .} for all of them. */
  enum Family {
    VALUE,
    STRUCT,
    MARKER,
    KEYWORD,
    VARIABLE,
    ANY
  }

  static final Atom ANY = new Atom(Family.ANY, ".");

  boolean isWholeFamily() {
    return family == Family.ANY || text.equals(family.name());
  }

  boolean mayCarryPluginObjects() {
    return family == Family.VALUE
        ? isWholeFamily() || isPluginDefined() || text.equals("LIST") || text.equals("MAP")
        : family == Family.ANY || family == Family.STRUCT;
  }

  /** Returns whether this names a type or structure that some plugin must define. */
  boolean isPluginDefined() {
    return family != Family.ANY && text.indexOf('.') >= 0;
  }
}
