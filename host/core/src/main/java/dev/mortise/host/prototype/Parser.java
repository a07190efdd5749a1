package dev.mortise.host.prototype;

import java.util.ArrayList;
import java.util.List;

/** The grammar of prototypes, and their limits. */
final class Parser {
  private static final int MAX_LENGTH = 4096;
  private static final int MAX_NESTING = 64;
  private static final int MAX_COUNT = 1024;
  private static final int MAX_SIZE = 65_536;

  private final Lexer lexer;
  private final List<Atom> atoms = new ArrayList<>();

  /** The size so far with every count written out, which bounds the automaton. */
  private long size;

  private Parser(String text) {
    lexer = new Lexer(text);
  }

  static Prototype parse(String text) {
    if (text.length() > MAX_LENGTH) {
      throw new PrototypeException(
          text, MAX_LENGTH, "longer than the limit of " + MAX_LENGTH + " characters");
    }
    return new Parser(text).prototype();
  }

  private Prototype prototype() {
    Expression arguments = sequence(0);
    ResultForm result = lexer.takes("->") ? result() : ResultForm.NONE;
    if (lexer.sees("|")) {
      throw lexer.error("| is allowed only inside ( )");
    }
    if (!lexer.atEnd()) {
      throw lexer.unexpected("the end");
    }
    return new Prototype(lexer.printed(), arguments, result, atoms, lexer.hint());
  }

  private Expression sequence(int nesting) {
    List<Expression> parts = new ArrayList<>();
    while (!lexer.atEnd() && !lexer.sees("->") && !lexer.sees("|") && !lexer.sees(")")) {
      parts.add(element(nesting));
    }
    return new Expression.Sequence(parts);
  }

  private Expression element(int nesting) {
    long before = size;
    Expression element = lexer.sees("(") ? group(nesting + 1) : new Expression.OneOf(atomOrList());
    grow(1, lexer.position());
    for (int stacked = 0; ; stacked++) {
      lexer.optionalName();
      int position = lexer.position();
      if (lexer.takes("?")) {
        element = new Expression.Repeated(element, true, false);
      } else if (lexer.takes("*")) {
        element = new Expression.Repeated(element, true, true);
      } else if (lexer.takes("+")) {
        element = new Expression.Repeated(element, false, true);
      } else if (lexer.seesCount()) {
        int count = lexer.count(MAX_COUNT);
        grow((size - before) * (count - 1), position);
        element = new Expression.Counted(element, count);
      } else {
        return element;
      }
      grow(1, position);
      if (stacked == MAX_NESTING) {
        throw lexer.errorAt(position, "repetitions nest deeper than the limit of " + MAX_NESTING);
      }
    }
  }

  private Expression group(int nesting) {
    if (nesting > MAX_NESTING) {
      throw lexer.error("groups nest deeper than the limit of " + MAX_NESTING);
    }
    lexer.takes("(");
    List<Expression> branches = new ArrayList<>();
    do {
      grow(1, lexer.position());
      branches.add(sequence(nesting));
    } while (lexer.takes("|"));
    if (!lexer.takes(")")) {
      throw lexer.unexpected("')'");
    }
    return new Expression.Branches(branches);
  }

  private List<Atom> atomOrList() {
    List<Atom> list = new ArrayList<>();
    boolean bracketed = lexer.takes("[");
    do {
      if (bracketed && lexer.atEnd()) {
        throw lexer.unexpected("']'");
      }
      list.add(lexer.atom());
    } while (bracketed && !lexer.takes("]"));
    atoms.addAll(list);
    return list;
  }

  private ResultForm result() {
    int position = lexer.position();
    boolean bracketed = lexer.sees("[");
    List<Atom> list = atomOrList();
    boolean nullable = lexer.takes("?");
    lexer.optionalName();
    for (Atom atom : list) {
      if (atom.family() == Atom.Family.MARKER || atom.family() == Atom.Family.KEYWORD) {
        throw lexer.errorAt(position, "a marker or a keyword cannot be a result");
      }
      if (atom.family() == Atom.Family.VARIABLE && (bracketed || nullable)) {
        throw lexer.errorAt(position, "VARIABLE can be a result only alone, with no [ ] or ?");
      }
    }
    return new ResultForm(list, nullable);
  }

  private void grow(long amount, int position) {
    size += amount;
    if (size > MAX_SIZE) {
      throw lexer.errorAt(
          position, "written out, it is past the limit of " + MAX_SIZE + " elements");
    }
  }
}
