package dev.mortise.host.prototype;

import java.util.List;

/** A parsed regular expression over parameters. */
sealed interface Expression {
  /** One parameter that fits any of the atoms. */
  record OneOf(List<Atom> atoms) implements Expression {}

  record Sequence(List<Expression> parts) implements Expression {}

  record Branches(List<Expression> branches) implements Expression {}

  record Counted(Expression body, int count) implements Expression {}

  /** The repetitions {@code ?}, {@code *} and {@code +}. */
  record Repeated(Expression body, boolean skippable, boolean loops) implements Expression {}
}
