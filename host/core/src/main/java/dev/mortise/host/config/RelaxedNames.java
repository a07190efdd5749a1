package dev.mortise.host.config;

import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Matches the names of options from sources that keep neither case nor separators. */
public final class RelaxedNames {
  private RelaxedNames() {}

  /** Returns a name in small letters, without dots, dashes and underscores. */
  private static String plain(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[._-]", "");
  }

  /**
   * Returns a name as a plugin spells it. If it is for that plugin and matches no single option,
   * only the plugin's part is respelled.
   */
  public static String spell(String name, String plugin, Set<String> options) {
    List<String> matches = options.stream().filter(it -> plain(it).equals(plain(name))).toList();
    if (matches.size() == 1) {
      return matches.get(0);
    }
    int end = endOfPlugin(name, plugin);
    return end < 0 ? name : plugin + name.substring(end);
  }

  /** Returns whether a name begins with a plugin's, up to one of its dots. */
  public static boolean isFor(String name, String plugin) {
    return endOfPlugin(name, plugin) >= 0;
  }

  private static int endOfPlugin(String name, String plugin) {
    for (int dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
      if (plain(name.substring(0, dot)).equals(plain(plugin))) {
        return dot;
      }
    }
    return -1;
  }
}
