package dev.mortise.host.prototype;

import dev.mortise.api.value.PluginException;

/** Text that is not a prototype. */
public final class PrototypeException extends PluginException {
  private static final int SHOWN = 60;

  private final int column;

  PrototypeException(String text, int index, String problem) {
    super("bad prototype at column " + (index + 1) + ": " + problem + excerpt(text, index));
    this.column = index + 1;
  }

  /** Returns where the problem is, counting from 1. */
  public int column() {
    return column;
  }

  private static String excerpt(String text, int index) {
    int from = Math.max(0, index - SHOWN);
    String line = text.substring(from, Math.min(text.length(), index + SHOWN));
    return "\n    "
        + line.replaceAll("[\\p{Cntrl}\\s]", " ")
        + "\n    "
        + " ".repeat(index - from)
        + "^";
  }
}
