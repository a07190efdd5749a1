package dev.mortise.host.prototype;

import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.PluginException;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Reads a prototype's tokens, and keeps them for its printed form. */
final class Lexer {
  private static final Set<String> MEMORY_WORDS = Set.of("PTR", "LIB", "SYM", "AUTO", "MUTABLE");

  private final String text;
  private final StringJoiner printed = new StringJoiner(" ");
  private int index;
  private int openBraces;
  private @Nullable String hint;
  private String previous = "";

  Lexer(String text) {
    this.text = text;
  }

  /** Returns the index of the next token. */
  int position() {
    while (index < text.length() && Character.isWhitespace(text.charAt(index))) {
      index++;
    }
    return index;
  }

  boolean atEnd() {
    return position() == text.length();
  }

  boolean sees(String token) {
    return text.startsWith(token, position());
  }

  boolean takes(String token) {
    boolean found = sees(token);
    if (found) {
      takeUpTo(index + token.length());
    }
    return found;
  }

  boolean seesCount() {
    return isDigit(charAt(position()));
  }

  int count(int limit) {
    int end = position();
    int count = 0;
    for (; isDigit(charAt(end)); end++) {
      count = count * 10 + charAt(end) - '0';
      if (count > limit) {
        throw error("the count is past the limit of " + limit);
      }
    }
    takeUpTo(end);
    return count;
  }

  /** Passes over the {@code : name} that may follow an element. */
  void optionalName() {
    if (takes(":")) {
      if (!isLower(charAt(position()))) {
        throw error("expected a name that begins with a small letter");
      }
      takeUpTo(wordEnd(index));
    }
  }

  Atom atom() {
    char first = charAt(position());
    if (takes(".")) {
      return Atom.ANY;
    }
    if (isUpper(first)) {
      return builtIn();
    }
    if (isLower(first)) {
      return new Atom(Atom.Family.VALUE, entryPoint(index));
    }
    if (first == '$') {
      return new Atom(Atom.Family.STRUCT, entryPoint(index + 1));
    }
    return first == '\'' ? keyword() : marker();
  }

  private Atom builtIn() {
    int end = index;
    while (isUpper(charAt(end))) {
      end++;
    }
    String word = text.substring(index, end);
    if (MEMORY_WORDS.contains(word)) {
      throw error(word + " belongs to the memory of SVM, which Mortise does not have");
    }
    Atom.Family family =
        switch (word) {
          case "INT", "REAL", "STR", "BLN", "PEP", "IRQ", "BYTES", "LIST", "MAP" ->
              Atom.Family.VALUE;
          case "VALUE", "STRUCT", "MARKER", "KEYWORD", "VARIABLE" -> Atom.Family.valueOf(word);
          default ->
              throw error(
                  "unknown type "
                      + text.substring(index, wordEnd(index))
                      + ": write INT, REAL, STR, BLN, PEP, IRQ, BYTES, LIST, MAP, plugin.type or a"
                      + " 'KEYWORD' in quotes");
        };
    return new Atom(family, takeUpTo(end));
  }

  private String entryPoint(int start) {
    int end = wordEnd(start);
    if (charAt(end) == '.') {
      end = wordEnd(end + 1);
    }
    try {
      EntryPoint.parse(text.substring(start, end));
    } catch (PluginException e) {
      throw error(e.reason());
    }
    return takeUpTo(end);
  }

  private Atom keyword() {
    int end = wordEnd(index + 1);
    if (charAt(end) != '\'') {
      throw errorAt(end, "expected the closing quote of the keyword");
    }
    String written;
    try {
      written = new Keyword(text.substring(index + 1, end)).typeName();
    } catch (PluginException e) {
      throw error(e.reason());
    }
    takeUpTo(end + 1);
    return new Atom(Atom.Family.KEYWORD, written);
  }

  private Atom marker() {
    if (sees(">=")) {
      throw error("'greater or equal' is written =>; for two markers, put a space between them");
    }
    for (int end = Math.min(index + 2, text.length()); end > index; end--) {
      if (Marker.find(text.substring(index, end)).isPresent()) {
        noteMarker(text.charAt(index));
        return new Atom(Atom.Family.MARKER, takeUpTo(end));
      }
    }
    throw unexpected("a type, a marker or a keyword");
  }

  /** A marker that is written as Java's punctuation would be was probably meant as that. */
  private void noteMarker(char first) {
    openBraces += first == '{' ? 1 : first == '}' ? -1 : 0;
    if (hint != null || index == 0) {
      return;
    }
    boolean attached = !Character.isWhitespace(text.charAt(index - 1));
    if (first == '<'
        && (previous.equals("LIST") || previous.equals("MAP"))
        && (attached || Character.isLetter(charAt(index + 1)))) {
      hint =
          "< and > are markers, which a caller must pass as arguments. Write "
              + previous
              + " alone, since it has no type parameters; if you mean the marker, put spaces"
              + " around it";
    } else if ((first == ',' || first == ';') && attached && openBraces == 0) {
      hint =
          (first == ',' ? "a comma" : "a semicolon")
              + " is a marker, which a caller must pass as an argument. Separate arguments with"
              + " spaces, as in INT INT -> INT; if you mean the marker, put a space before it";
    }
  }

  @Nullable String hint() {
    return hint;
  }

  PrototypeException unexpected(String expected) {
    String found = atEnd() ? "the end" : "'" + Character.toString(text.codePointAt(index)) + "'";
    return error("expected " + expected + " but found " + found);
  }

  PrototypeException error(String problem) {
    return errorAt(position(), problem);
  }

  PrototypeException errorAt(int position, String problem) {
    return new PrototypeException(text, position, problem);
  }

  /** Returns the tokens so far, with one space between them. */
  String printed() {
    return printed.toString();
  }

  private String takeUpTo(int end) {
    String token = text.substring(index, end);
    printed.add(token);
    previous = token;
    index = end;
    return token;
  }

  private int wordEnd(int start) {
    int end = start;
    for (char c = charAt(end);
        isLower(c) || isUpper(c) || isDigit(c) || c == '_';
        c = charAt(end)) {
      end++;
    }
    return end;
  }

  private char charAt(int position) {
    return position < text.length() ? text.charAt(position) : '\0';
  }

  private static boolean isLower(char c) {
    return c >= 'a' && c <= 'z';
  }

  private static boolean isUpper(char c) {
    return c >= 'A' && c <= 'Z';
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }
}
