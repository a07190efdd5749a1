package dev.mortise.api.value;

import java.util.Optional;

/**
 * Punctuation that is passed as an argument, for a function whose calls read like a small language:
 * {@code 5 < 7}. Most functions take none.
 */
public enum Marker implements Parameter {
  /** The marker {@code <}. */
  LESS("<"),
  /** The marker {@code >}. */
  GREATER(">"),
  /** The marker {@code <<}. */
  MUCH_LESS("<<"),
  /** The marker {@code >>}. */
  MUCH_GREATER(">>"),
  /** The marker {@code <=}. */
  LESS_OR_EQUAL("<="),
  /** The marker {@code =>}. */
  GREATER_OR_EQUAL("=>"),
  /** The marker {@code =}. */
  EQUAL("="),
  /** The marker {@code <>}. */
  NOT_EQUAL("<>"),
  /** The comma. */
  COMMA(","),
  /** The semicolon. */
  SEMICOLON(";"),
  /** The opening brace. */
  OPEN_BRACE("{"),
  /** The closing brace. */
  CLOSE_BRACE("}");

  private final String text;

  Marker(String text) {
    this.text = text;
  }

  /** Returns the marker that is written as {@code text}, if there is one. */
  public static Optional<Marker> find(String text) {
    for (Marker marker : values()) {
      if (marker.text.equals(text)) {
        return Optional.of(marker);
      }
    }
    return Optional.empty();
  }

  @Override
  public String typeName() {
    return text;
  }

  @Override
  public String toString() {
    return text;
  }
}
