package dev.mortise.cli;

import static dev.mortise.host.loading.ArchiveClasses.packageOf;

import dev.mortise.host.loading.ArchiveClasses;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * Tells a plugin's own classes from its libraries', which refer to much that they can do without. A
 * shaded JAR does not record which are which, so this goes by their packages.
 */
final class OwnClasses {
  /** The start of a name that one author has. Under a few prefixes there are many authors. */
  private static final Pattern DOMAIN =
      Pattern.compile(
          "^((?:(?:io|com)\\.git(?:hub|lab)|org\\.(?:apache|eclipse)|com\\.google)\\.[^.]+"
              + "|[^.]+\\.[^.]+).*");

  private static final Pattern RELOCATED =
      Pattern.compile(
          "\\.(shaded?|shadow(ed)?|relocated|repackaged|third_?party|vendor(ed)?|libs|deps)\\.");

  private OwnClasses() {}

  /** Returns each class that an archive's own classes refer to, with one of those that do. */
  static Map<String, String> references(ArchiveClasses archive) throws IOException {
    Set<String> packages = new HashSet<>();
    archive.providers().forEach(provider -> packages.add(packageOf(provider)));
    Set<String> domains = new HashSet<>();
    (packages.isEmpty() ? archive.archive().exports() : packages)
        .forEach(name -> domains.add(domainOf(name)));

    Set<String> unread = new HashSet<>();
    Deque<String> reached = new ArrayDeque<>();
    for (String name : archive.classesOfMainJars()) {
      String home = packageOf(name);
      if (packages.contains(home)) {
        reached.add(name);
      } else if (domains.contains(domainOf(home)) && !RELOCATED.matcher(name).find()) {
        (archive.archive().exports().contains(home) ? reached : unread).add(name);
      }
    }

    Map<String, String> users = new TreeMap<>();
    while (!reached.isEmpty()) {
      String user = reached.remove();
      for (String used : referencesOf(user, archive)) {
        users.putIfAbsent(used, user);
        if (unread.remove(used)) {
          reached.add(used);
        }
      }
    }
    return users;
  }

  private static Set<String> referencesOf(String name, ArchiveClasses archive) {
    try {
      byte[] file = archive.read(name);
      return file == null ? Set.of() : ClassReferences.of(file).names();
    } catch (IOException | SecurityException e) {
      // The host reports a damaged class when it is loaded; the others can still be read.
      return Set.of();
    }
  }

  private static String domainOf(String packageName) {
    return DOMAIN.matcher(packageName).replaceFirst("$1");
  }
}
