package dev.mortise.api.value;

/**
 * The name of something that a plugin defines, written {@code plugin.entry}.
 *
 * @param plugin of the form {@code [a-z][a-z0-9_]*}
 * @param entry the same, with capitals allowed after the first letter
 */
public record EntryPoint(String plugin, String entry) {
  /**
   * Creates a name from its two parts.
   *
   * @throws PluginException FAILURE if a part is malformed
   */
  public EntryPoint {
    if (!Spelling.isPluginName(plugin)) {
      throw new PluginException(
          "'"
              + plugin
              + "' is not a plugin name: write a small letter, then small letters, digits or _");
    }
    if (!Spelling.isEntryName(entry)) {
      throw new PluginException(
          "'" + entry + "' is not an entry name: write a small letter, then letters, digits or _");
    }
  }

  /**
   * Reads a name that is written {@code plugin.entry}.
   *
   * @throws PluginException FAILURE for any other text
   */
  public static EntryPoint parse(String text) {
    int dot = text.indexOf('.');
    if (dot < 0) {
      throw new PluginException("'" + text + "' is not an entry point: write plugin.entry");
    }
    return new EntryPoint(text.substring(0, dot), text.substring(dot + 1));
  }

  @Override
  public String toString() {
    return plugin + "." + entry;
  }
}
