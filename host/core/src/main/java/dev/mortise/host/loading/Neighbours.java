package dev.mortise.host.loading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Explains the failures of a JAR and its library that were dropped side by side. */
final class Neighbours {
  private static final int CLASSES_PER_JAR = 200;
  private static final int CLASSES_IN_ALL = 1000;

  private Neighbours() {}

  /** Returns which library beside an archive holds a class that it lacks, with the remedy. */
  static @Nullable String holderOf(String entry, Archive user) {
    for (Archive other : user.neighbours()) {
      try {
        if (other != user
            && other.has(entry)
            && !other.listsPlugin()
            && other.exports().isEmpty()) {
          return advice(other, entry, user);
        }
      } catch (IllegalStateException e) {
        // That one has just been unloaded.
      }
    }
    return null;
  }

  /** Returns which archive lacks a class of a library, with the remedy. It reads only a sample. */
  static @Nullable String userOf(Archive library) {
    Set<String> roots = new TreeSet<>();
    for (Jar jar : library.jars()) {
      for (String name : jar.names()) {
        if (name.endsWith(".class") && name.contains("/")) {
          roots.add(name.substring(0, name.indexOf('/') + 1));
        }
      }
    }
    int left = roots.isEmpty() ? 0 : CLASSES_IN_ALL;
    for (Archive other : library.neighbours()) {
      if (left <= 0 || other == library || other.problem() != null) {
        continue;
      }
      try {
        Jar jar = other.jars().get(0);
        List<String> names = jar.names();
        if (names.stream().noneMatch(name -> name.startsWith(ServiceFiles.FOLDER))) {
          continue;
        }
        for (String name :
            names.stream()
                .filter(entry -> entry.endsWith(".class"))
                .limit(CLASSES_PER_JAR)
                .toList()) {
          left--;
          String missing =
              missingIn(
                  new String(requireNonNull(jar.read(name)), ISO_8859_1), roots, library, other);
          if (missing != null) {
            return advice(library, missing, other);
          }
        }
      } catch (IOException | IllegalStateException e) {
        // A JAR that cannot be read reports that itself.
      }
    }
    return null;
  }

  private static @Nullable String missingIn(
      String classFile, Set<String> roots, Archive library, Archive user) {
    for (String root : roots) {
      for (int at = classFile.indexOf(root, 2); at >= 0; at = classFile.indexOf(root, at + 1)) {
        // In a class file, a name follows its length in two bytes.
        int end = at + (classFile.charAt(at - 2) << 8) + classFile.charAt(at - 1);
        if (end <= classFile.length() && classFile.charAt(at - 2) == 0) {
          String entry = classFile.substring(at, end) + ".class";
          if (!entry.startsWith("dev/mortise/api/") && library.has(entry) && !user.has(entry)) {
            return entry;
          }
        }
      }
    }
    return null;
  }

  private static String advice(Archive library, String entry, Archive user) {
    return library.source().path().getFileName()
        + " holds the class "
        + entry.substring(0, entry.length() - ".class".length()).replace('/', '.')
        + ", which "
        + user.source().path().getFileName()
        + " lacks; put both in one sub-folder, since each JAR of a plugin folder is loaded apart";
  }
}
