package dev.mortise.host.loading;

import com.google.common.io.ByteStreams;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.jar.JarFile;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Unpacks what a JAR carries inside: libraries, and the classes of a Spring Boot JAR. */
final class NestedJars {
  private static final List<String> CLASSES = List.of("BOOT-INF/classes/", "WEB-INF/classes/");
  private static final List<String> LIBRARIES =
      List.of("BOOT-INF/lib/", "WEB-INF/lib/", "META-INF/lib/", "lib/");

  /** A larger JAR is searched only if it lists one of the folders, as build tools do. */
  private static final int FEW_ENTRIES = 256;

  private NestedJars() {}

  /** Returns the folders of classes and then the libraries, each in the order of the JAR. */
  static List<String> in(Jar jar) {
    if (jar.size() > FEW_ENTRIES && !listsFolder(jar)) {
      return List.of();
    }
    List<String> found = new ArrayList<>();
    for (String name : jar.names()) {
      for (String folder : CLASSES) {
        if (name.startsWith(folder) && !found.contains(folder)) {
          found.add(0, folder);
        }
      }
      if (name.endsWith(".jar")
          && LIBRARIES.contains(name.substring(0, name.lastIndexOf('/') + 1))) {
        found.add(name);
      }
    }
    return found;
  }

  private static boolean listsFolder(Jar jar) {
    for (String folder : LIBRARIES) {
      if (jar.has(folder)) {
        return true;
      }
    }
    return jar.has("BOOT-INF/")
        || jar.has("WEB-INF/")
        || jar.manifest.getMainAttributes().getValue("Spring-Boot-Classes") != null;
  }

  /** Writes a library, or a folder of classes, as a JAR. Returns how many bytes are left. */
  static long unpack(Jar jar, String name, Path to, long left) throws IOException {
    if (name.endsWith("/")) {
      return repack(jar, name, to, left);
    }
    try (OutputStream out = Files.newOutputStream(to)) {
      return transfer(jar, name, out, left);
    }
  }

  /** Writes the entries below a folder as a JAR, with the outer manifest unless they have one. */
  static long repack(Jar jar, String folder, Path to, long limit) throws IOException {
    long left = limit;
    try (ZipOutputStream out =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(to)))) {
      out.setLevel(Deflater.NO_COMPRESSION);
      if (!jar.has(folder + JarFile.MANIFEST_NAME)) {
        out.putNextEntry(new ZipEntry(JarFile.MANIFEST_NAME));
        jar.manifest.write(out);
      }
      for (String name : new LinkedHashSet<>(jar.names())) {
        if (name.startsWith(folder) && !name.equals(folder)) {
          out.putNextEntry(new ZipEntry(name.substring(folder.length())));
          left = transfer(jar, name, out, left);
        }
      }
    }
    return left;
  }

  private static long transfer(Jar jar, String name, OutputStream out, long left)
      throws IOException {
    try (InputStream in = jar.stream(name)) {
      long count = ByteStreams.limit(in, left).transferTo(out);
      if (in.read() >= 0) {
        throw new IOException(
            "with " + name + ", what it nests inflates past the limit (jarBytes)");
      }
      return left - count;
    }
  }
}
