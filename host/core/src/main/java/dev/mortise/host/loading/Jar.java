package dev.mortise.host.loading;

import static java.util.Objects.requireNonNullElse;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.StringTokenizer;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** The private copy of one JAR, open for reading within the limits. */
final class Jar implements Closeable {
  final Path original;
  final Path copy;
  private final long entryLimit;
  private final JarFile file;
  private final Attributes attributes;

  Jar(Path original, Path copy, long entryLimit) throws IOException {
    this.original = original;
    this.copy = copy;
    this.entryLimit = entryLimit;
    this.file = open(copy);
    try {
      this.attributes = readManifest();
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      file.close();
      throw new IOException("its manifest cannot be read: " + e.getMessage(), e);
    }
  }

  private static JarFile open(Path copy) throws IOException {
    try {
      return new JarFile(copy.toFile(), false, ZipFile.OPEN_READ, JarFile.runtimeVersion());
    } catch (ZipException | EOFException e) {
      throw new IOException("it is not a whole JAR file (" + e.getMessage() + ")", e);
    }
  }

  /**
   * Goes through a plain ZIP view, since a JAR view inflates the manifest with no bound of ours.
   */
  private Attributes readManifest() throws IOException {
    try (ZipFile zip = new ZipFile(copy.toFile())) {
      byte[] bytes = read(zip, JarFile.MANIFEST_NAME);
      if (bytes == null) {
        return new Attributes();
      }
      // The JDK drops a last line that has no line end.
      byte[] ended = Arrays.copyOf(bytes, bytes.length + 1);
      ended[bytes.length] = '\n';
      return new Manifest(new ByteArrayInputStream(ended)).getMainAttributes();
    }
  }

  /** Returns the words of a manifest attribute. */
  List<String> attribute(String name, String separators) {
    List<String> words = new ArrayList<>();
    StringTokenizer tokens =
        new StringTokenizer(requireNonNullElse(attributes.getValue(name), ""), separators);
    while (tokens.hasMoreTokens()) {
      words.add(tokens.nextToken());
    }
    return words;
  }

  boolean has(String entry) {
    return file.getEntry(entry) != null;
  }

  byte @Nullable [] read(String entry) throws IOException {
    return read(file, entry);
  }

  private byte @Nullable [] read(ZipFile zip, String name) throws IOException {
    ZipEntry entry = zip.getEntry(name);
    if (entry == null) {
      return null;
    }
    checkSize(entry);
    try (InputStream in = zip.getInputStream(entry)) {
      byte[] bytes = new byte[(int) entry.getSize()];
      if (in.readNBytes(bytes, 0, bytes.length) != bytes.length || in.read() >= 0) {
        throw new ZipException(name + " is not of the size that the JAR states");
      }
      return bytes;
    }
  }

  /** Returns whether an entry is there; fails if it is past the limit. */
  boolean checkSize(String name) throws IOException {
    ZipEntry entry = file.getEntry(name);
    if (entry != null) {
      checkSize(entry);
    }
    return entry != null;
  }

  private void checkSize(ZipEntry entry) throws IOException {
    if (entry.getSize() > Math.min(entryLimit, Integer.MAX_VALUE - 8)) {
      throw new IOException(
          entry.getName()
              + " inflates to "
              + entry.getSize()
              + " bytes, past the limit of "
              + entryLimit
              + " (entryBytes)");
    }
  }

  /** Returns the names in the JAR's directory, which reads no entry. */
  List<String> names() {
    return file.stream().map(ZipEntry::getName).toList();
  }

  /**
   * Checks the entries against their checksums. A JAR that is half overwritten in place still
   * opens.
   */
  void verify() throws IOException {
    byte[] buffer = new byte[8192];
    for (ZipEntry entry : Collections.list(file.entries())) {
      if (entry.getSize() > entryLimit) {
        continue;
      }
      CRC32 checksum = new CRC32();
      try (InputStream in = file.getInputStream(entry)) {
        long left = entry.getSize();
        for (int count; left >= 0 && (count = in.read(buffer)) >= 0; left -= count) {
          checksum.update(buffer, 0, count);
        }
        if (checksum.getValue() != entry.getCrc()) {
          throw new ZipException("wrong checksum");
        }
      } catch (IOException e) {
        throw new IOException(
            "it is not a whole JAR file (" + entry.getName() + ": " + e.getMessage() + ")", e);
      }
    }
  }

  String sha256() throws IOException {
    return MoreFiles.asByteSource(copy).hash(Hashing.sha256()).toString();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
