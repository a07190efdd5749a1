package dev.mortise.cli;

import dev.mortise.api.value.Marker;
import dev.mortise.host.settings.ConfigurationException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Splits the shell's input into commands and words. Quotes group, and so do the brackets of JSON,
 * which keep theirs.
 */
final class Words {
  /** A lone brace is a marker; JSON's is followed by a key or its mate. A type may come first. */
  private static final Pattern JSON_START =
      Pattern.compile(
          "(?:LIST:)?\\[|MAP:\\{|(?:[\\w.]++:)?\\{(?:\\s*+\"(?:[^\"\\\\]|\\\\.)*+\"\\s*+:|})");

  private final String line;
  private final List<String> words = new ArrayList<>();
  private int position;
  private int openQuote = -1;
  private int strayQuote = -1;
  private boolean hasOpenJson;

  private Words(String line) {
    this.line = line;
    while (position < line.length()) {
      if (endsWord(position)) {
        position++;
      } else {
        Matcher json = JSON_START.matcher(line).region(position, line.length());
        words.add(json.lookingAt() ? readJson() : readText());
      }
    }
  }

  static List<String> of(String line) {
    Words read = new Words(line);
    if (read.strayQuote >= 0) {
      throw new ConfigurationException(
          "the quote at column "
              + (read.strayQuote + 1)
              + " is inside a quoted word; use double quotes around the word, and \\\" within it");
    }
    if (read.openQuote >= 0) {
      throw new ConfigurationException(
          "the quote at column " + (read.openQuote + 1) + " is not closed");
    }
    return read.words;
  }

  /**
   * Splits pasted text at line ends, except those within quotes or JSON that a later line closes.
   */
  static List<String> commands(String text) {
    List<String> lines = text.lines().toList();
    List<String> commands = new ArrayList<>();
    for (int first = 0; first < lines.size(); ) {
      int end = endOfCommand(lines, first);
      commands.add(String.join("\n", lines.subList(first, end)));
      first = end;
    }
    return commands;
  }

  static boolean isComment(String line) {
    return line.stripLeading().startsWith("#");
  }

  private static int endOfCommand(List<String> lines, int first) {
    if (isComment(lines.get(first))) {
      return first + 1;
    }
    for (int end = first + 1; end <= lines.size(); end++) {
      Words read = new Words(String.join("\n", lines.subList(first, end)));
      boolean keyFollows =
          end < lines.size()
              && lines.get(end - 1).stripTrailing().endsWith("{")
              && lines.get(end).stripLeading().startsWith("\"");
      if (read.openQuote < 0 && !read.hasOpenJson && !keyFollows) {
        return read.strayQuote < 0 ? end : first + 1;
      }
    }
    return first + 1;
  }

  private boolean endsWord(int index) {
    return index >= line.length() || Character.isWhitespace(line.charAt(index));
  }

  private String readText() {
    StringBuilder word = new StringBuilder();
    int start = position;
    int closedQuote = -1;
    while (!endsWord(position)) {
      char c = line.charAt(position);
      if ((c == '"' || c == '\'') && (position == start || line.charAt(position - 1) == ':')) {
        word.append(readQuoted(c));
        closedQuote = c;
      } else {
        if (c == closedQuote && strayQuote < 0) {
          strayQuote = position;
        }
        word.append(c);
        position++;
      }
    }
    return word.toString();
  }

  /**
   * A backslash is an ordinary character, so that {@code "C:\dir\"} is a path, unless the word can
   * only be meant to hold escaped quotes.
   */
  private String readQuoted(char quote) {
    int open = position;
    int close = line.indexOf(quote, open + 1);
    if (quote == '"' && close >= 0 && line.charAt(close - 1) == '\\') {
      int last = unescapedQuote(open + 1);
      if (last > close && endsWord(last + 1) && !(endsWord(close + 1) && endsWord(last - 1))) {
        position = last + 1;
        return line.substring(open + 1, last).replaceAll("\\\\([\"\\\\])", "$1");
      }
      if (last < 0 && !endsWord(close + 1)) {
        close = -1;
      }
    }
    if (close < 0) {
      openQuote = open;
      position = line.length();
      return "";
    }
    position = close + 1;
    return line.substring(open + 1, close);
  }

  private int unescapedQuote(int from) {
    for (int i = from; i < line.length(); i += line.charAt(i) == '\\' ? 2 : 1) {
      if (line.charAt(i) == '"') {
        return i;
      }
    }
    return -1;
  }

  /**
   * What touches the closing bracket belongs to the word, as in {@code [a-z]+}, unless a marker.
   */
  private String readJson() {
    int start = position;
    int close = endOfJson();
    position = close;
    while (!endsWord(position)) {
      position++;
    }
    if (Marker.find(line.substring(close, position)).isPresent()) {
      position = close;
    }
    return line.substring(start, position);
  }

  private int endOfJson() {
    int depth = 0;
    for (int i = position; i < line.length(); i++) {
      char c = line.charAt(i);
      if (c == '"') {
        i = unescapedQuote(i + 1);
        if (i < 0) {
          break;
        }
      } else if (c == '[' || c == '{') {
        depth++;
      } else if ((c == ']' || c == '}') && --depth == 0) {
        return i + 1;
      }
    }
    hasOpenJson = true;
    return line.length();
  }
}
