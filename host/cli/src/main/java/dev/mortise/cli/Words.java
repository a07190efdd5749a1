package dev.mortise.cli;

import dev.mortise.host.settings.ConfigurationException;
import java.util.ArrayList;
import java.util.List;

/**
 * Splits a line of the shell into words. Quotes group, and so do the brackets of JSON, which keep
 * theirs.
 */
final class Words {
  private Words() {}

  static List<String> of(String line) {
    List<String> words = new ArrayList<>();
    for (int i = 0; i < line.length(); ) {
      if (Character.isWhitespace(line.charAt(i))) {
        i++;
      } else {
        i = read(line, i, words);
      }
    }
    return words;
  }

  private static int read(String line, int start, List<String> words) {
    char first = line.charAt(start);
    // A lone brace is a marker; JSON's is followed by a key or its mate.
    if (first == '['
        || (first == '{' && line.substring(start).matches("(?s)\\{(\\s*\"[^\"]*\"\\s*:|}).*"))) {
      int end = endOfJson(line, start);
      words.add(line.substring(start, end));
      return end;
    }
    StringBuilder word = new StringBuilder();
    int i = start;
    for (; i < line.length() && !Character.isWhitespace(line.charAt(i)); i++) {
      char c = line.charAt(i);
      if ((c == '"' || c == '\'') && (i == start || line.charAt(i - 1) == ':')) {
        int close = line.indexOf(c, i + 1);
        if (close < 0) {
          throw new ConfigurationException("the quote at column " + (i + 1) + " is not closed");
        }
        word.append(line, i + 1, close);
        i = close;
      } else {
        word.append(c);
      }
    }
    words.add(word.toString());
    return i;
  }

  private static int endOfJson(String line, int start) {
    int depth = 0;
    boolean inText = false;
    for (int i = start; i < line.length(); i++) {
      char c = line.charAt(i);
      if (inText && c == '\\') {
        i++;
      } else if (c == '"') {
        inText = !inText;
      } else if (!inText && (c == '[' || c == '{')) {
        depth++;
      } else if (!inText && (c == ']' || c == '}') && --depth == 0) {
        return i + 1;
      }
    }
    return line.length();
  }
}
