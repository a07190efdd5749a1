package dev.mortise.host.loading;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file or folder that a manifest's Class-Path names.
 *
 * @param isLoose whether it is written as only a URL may be, and no URI: with brackets, or as a
 *     relative {@code file:}. Lock files of older hosts do not list such a JAR.
 */
record ClassPathEntry(Path path, boolean isLoose) {
  /** Returns the entries in their order, without those that name no local file. */
  static List<ClassPathEntry> of(Jar jar) {
    List<ClassPathEntry> entries = new ArrayList<>();
    for (String word : jar.attribute("Class-Path", " \t\f")) {
      URI base = jar.original.toUri();
      try {
        entries.add(new ClassPathEntry(Path.of(base.resolve(word)).normalize(), false));
      } catch (IllegalArgumentException | FileSystemNotFoundException e) {
        Path path = asUrl(base, word);
        if (path != null) {
          entries.add(new ClassPathEntry(path, true));
        }
      }
    }
    return entries;
  }

  private static @Nullable Path asUrl(URI base, String word) {
    try {
      URL url = new URL(base.toURL(), word);
      if (!url.getProtocol().equals("file")
          || !(url.getHost().isEmpty() || url.getHost().equalsIgnoreCase("localhost"))) {
        return null;
      }
      String path = URLDecoder.decode(url.getFile().replace("+", "%2B"), UTF_8);
      return new File(path).toPath().normalize();
    } catch (MalformedURLException | IllegalArgumentException e) {
      return null;
    }
  }
}
