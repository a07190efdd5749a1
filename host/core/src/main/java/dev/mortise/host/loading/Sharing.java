package dev.mortise.host.loading;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/**
 * What the application lends to plugins: the API, the packages that it shares, and those that its
 * class path exports.
 */
public final class Sharing {
  private static final String API = "dev.mortise.api";

  private final ClassLoader application;
  private final Set<String> shared;
  private @Nullable Set<String> exported;

  public Sharing(ClassLoader application, Set<String> shared) {
    this.application = application;
    this.shared = shared;
  }

  /** Returns what is lent to a plugin that sees some more packages. */
  public Sharing with(List<String> packages) {
    Set<String> more = new HashSet<>(shared);
    more.addAll(packages);
    return new Sharing(application, more);
  }

  public ClassLoader application() {
    return application;
  }

  /**
   * Returns the loader that every plugin takes a package from, if there is one. A share covers
   * sub-packages.
   */
  @Nullable ClassLoader lenderOf(String packageName) {
    if (covers(API, packageName)) {
      return Plugin.class.getClassLoader();
    }
    for (String prefix : shared) {
      if (covers(prefix, packageName)) {
        return application;
      }
    }
    return null;
  }

  /** Returns whether every plugin takes a package from the application. */
  public boolean lends(String packageName) {
    return lenderOf(packageName) != null;
  }

  /** Returns the class of a name that every plugin sees: the JDK's, the API's or a shared one. */
  public @Nullable Class<?> lentClass(String name) {
    ClassLoader lender = lenderOf(name.substring(0, Math.max(0, name.lastIndexOf('.'))));
    try {
      return Class.forName(
          name, false, lender != null ? lender : ClassLoader.getPlatformClassLoader());
    } catch (ClassNotFoundException | LinkageError e) {
      return null;
    }
  }

  private static boolean covers(String prefix, String name) {
    return name.startsWith(prefix)
        && (name.length() == prefix.length() || name.charAt(prefix.length()) == '.');
  }

  /** Returns whether the application shares a package, or a JAR on its class path exports it. */
  public boolean offers(String packageName) {
    if (exported == null) {
      exported = classPathExports();
    }
    return lenderOf(packageName) != null || exported.contains(packageName);
  }

  private Set<String> classPathExports() {
    Set<String> packages = new HashSet<>();
    try {
      for (URL url : Collections.list(application.getResources(JarFile.MANIFEST_NAME))) {
        packages.addAll(exportsIn(url));
      }
    } catch (IOException e) {
      throw new PluginException("the application's class path cannot be read: " + e, e);
    }
    return packages;
  }

  private static List<String> exportsIn(URL manifest) {
    try (InputStream in = manifest.openStream()) {
      String names = new Manifest(in).getMainAttributes().getValue("Mortise-Exports");
      return names == null ? List.of() : List.of(names.strip().split("[,\\s]+"));
    } catch (IOException e) {
      // Some library's manifest is malformed, and so exports nothing.
      return List.of();
    }
  }

  /** Returns the lent packages of which an archive has a copy of its own, which is never used. */
  public Set<String> shadowedIn(Archive archive) {
    Set<String> found = new TreeSet<>();
    for (Jar jar : archive.jars()) {
      if (jar.has("dev/mortise/api/Plugin.class")) {
        found.add(API);
      }
      for (String name : shared.isEmpty() ? List.<String>of() : jar.names()) {
        String packageName =
            name.substring(0, Math.max(0, name.lastIndexOf('/'))).replace('/', '.');
        if (name.endsWith(".class")
            && !covers(API, packageName)
            && !found.contains(packageName)
            && lenderOf(packageName) != null
            && application.getResource(name) != null) {
          found.add(packageName);
        }
      }
    }
    return found;
  }
}
