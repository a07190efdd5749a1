package dev.mortise.host.loading;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.security.CodeSource;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import org.jspecify.annotations.Nullable;

/** Reads the manifest of the JAR or folder that one of the application's classes came from. */
public final class ClassPathManifest {
  private ClassPathManifest() {}

  /** Returns the {@code Mortise-Version}; null if there is none, or no manifest to read. */
  public static @Nullable String versionOf(@Nullable Class<?> type) {
    CodeSource source = type == null ? null : type.getProtectionDomain().getCodeSource();
    URL root = source == null ? null : source.getLocation();
    if (root == null) {
      return null;
    }
    try {
      URL manifest =
          root.getPath().endsWith("/")
              ? new URL(root, JarFile.MANIFEST_NAME)
              : new URL("jar:" + root + "!/" + JarFile.MANIFEST_NAME);
      URLConnection connection = manifest.openConnection();
      // A cached JAR would stay open.
      connection.setUseCaches(false);
      try (InputStream in = connection.getInputStream()) {
        String version = new Manifest(in).getMainAttributes().getValue("Mortise-Version");
        return version == null || version.isBlank() ? null : version;
      }
    } catch (IOException e) {
      return null;
    }
  }
}
