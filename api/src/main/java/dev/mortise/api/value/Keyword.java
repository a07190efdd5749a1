package dev.mortise.api.value;

/**
 * A word among a function's arguments, which a prototype writes in quotes: {@code 'IN'}.
 *
 * @param word a capital letter, then capitals, digits and underscores
 */
public record Keyword(String word) implements Parameter {
  /**
   * Creates a keyword.
   *
   * @throws PluginException FAILURE if the word is malformed
   */
  public Keyword {
    if (!Spelling.isCapitals(word)) {
      throw new PluginException(
          "'" + word + "' is not a keyword: write a capital letter, then capitals, digits or _");
    }
  }

  @Override
  public String typeName() {
    return "'" + word + "'";
  }

  @Override
  public String toString() {
    return word;
  }
}
