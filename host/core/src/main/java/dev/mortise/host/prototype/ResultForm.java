package dev.mortise.host.prototype;

import static java.util.stream.Collectors.joining;

import java.util.List;

/**
 * What follows the arrow of a prototype.
 *
 * @param atoms none if the function returns nothing
 */
record ResultForm(List<Atom> atoms, boolean nullable) {
  static final ResultForm NONE = new ResultForm(List.of(), false);

  String describe() {
    if (atoms.isEmpty()) {
      return "nothing";
    }
    return atoms.stream().map(Atom::text).collect(joining(" or ")) + (nullable ? ", or null" : "");
  }
}
