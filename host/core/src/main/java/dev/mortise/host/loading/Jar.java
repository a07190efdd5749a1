package dev.mortise.host.loading;

import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.MalformedURLException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSigner;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Enumeration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.StringTokenizer;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.CRC32;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/** The private copy of one JAR, open for reading within the limits. */
final class Jar implements ClassRoot, Closeable {
  /** A class file, with those who signed it. */
  static final class ClassFile {
    final byte[] bytes;
    final CodeSource source;

    ClassFile(byte[] bytes, URL location, CodeSigner @Nullable [] signers) {
      this.bytes = bytes;
      this.source = new CodeSource(location, signers);
    }
  }

  final Path original;
  final Path copy;
  final URL location;
  final Manifest manifest;
  private final long entryLimit;
  private final ZipFile file;

  @GuardedBy("this")
  private @Nullable Path rewritten;

  Jar(Path original, Path copy, long entryLimit) throws IOException {
    this.original = original;
    this.copy = copy;
    this.location = copy.toUri().toURL();
    this.entryLimit = entryLimit;
    ZipFile zip = open(copy);
    try {
      this.manifest = readManifest(zip);
      // A JAR view inflates the manifest again, with no bound of ours. Only versions and signatures
      // need one.
      boolean isPlain =
          manifest.getEntries().isEmpty()
              && !manifest.getMainAttributes().containsKey(Attributes.Name.MULTI_RELEASE);
      this.file =
          isPlain
              ? zip
              : new JarFile(copy.toFile(), true, ZipFile.OPEN_READ, JarFile.runtimeVersion());
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      zip.close();
      throw new IOException("its manifest cannot be read: " + e.getMessage(), e);
    }
    if (file != zip) {
      zip.close();
    }
  }

  private static ZipFile open(Path copy) throws IOException {
    try {
      return new ZipFile(copy.toFile());
    } catch (ZipException | EOFException e) {
      throw new IOException("it is not a whole JAR file (" + e.getMessage() + ")", e);
    }
  }

  private Manifest readManifest(ZipFile zip) throws IOException {
    ZipEntry entry = zip.getEntry(JarFile.MANIFEST_NAME);
    if (entry == null) {
      entry =
          zip.stream()
              .filter(other -> other.getName().equalsIgnoreCase(JarFile.MANIFEST_NAME))
              .findFirst()
              .orElse(null);
    }
    if (entry == null) {
      return new Manifest();
    }
    byte[] bytes = read(zip, entry);
    // The JDK drops a last line that has no line end.
    byte[] ended = Arrays.copyOf(bytes, bytes.length + 1);
    ended[bytes.length] = '\n';
    return new Manifest(new ByteArrayInputStream(ended));
  }

  @Override
  public URL location() {
    return location;
  }

  @Override
  public Manifest manifest() {
    return manifest;
  }

  int size() {
    return file.size();
  }

  /** Returns an entry's size; -1 if it is not there, or the JAR is closed. */
  long sizeOf(String name) {
    try {
      ZipEntry entry = file.getEntry(name);
      return entry == null ? -1 : entry.getSize();
    } catch (IllegalStateException closed) {
      return -1;
    }
  }

  InputStream stream(String name) throws IOException {
    try {
      ZipEntry entry = file.getEntry(name);
      if (entry == null) {
        throw new FileNotFoundException(name + " is not in " + original);
      }
      return file.getInputStream(entry);
    } catch (IllegalStateException e) {
      throw new IOException(name + ": " + original + " has been unloaded", e);
    }
  }

  /** Returns a file with this JAR's entries. If the copy has been deleted, it writes another. */
  synchronized Path onDisk(PrivateCopies spare) throws IOException {
    Path known = rewritten != null ? rewritten : copy;
    if (Files.exists(known)) {
      return known;
    }
    Path again = spare.newFolder().resolve(copy.getFileName());
    Set<String> names = new HashSet<>();
    try (ZipOutputStream out =
        new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(again)))) {
      out.setLevel(Deflater.NO_COMPRESSION);
      for (ZipEntry entry : file.stream().toList()) {
        if (names.add(entry.getName())) {
          out.putNextEntry(new ZipEntry(entry.getName()));
          try (InputStream in = file.getInputStream(entry)) {
            in.transferTo(out);
          }
        }
      }
    }
    rewritten = again;
    return again;
  }

  /** Returns whether the original still lists the same entries. This needs no copy on disk. */
  boolean hasEntriesOfOriginal() throws IOException {
    try (ZipFile now = new ZipFile(original.toFile())) {
      return checksums(now).equals(checksums(file));
    }
  }

  private static List<String> checksums(ZipFile zip) {
    return zip.stream()
        .map(entry -> entry.getName() + "/" + entry.getSize() + "/" + entry.getCrc())
        .toList();
  }

  /** Returns the words of a manifest attribute. */
  List<String> attribute(String name, String separators) {
    String value = manifest.getMainAttributes().getValue(name);
    if (value == null) {
      return List.of();
    }
    List<String> words = new ArrayList<>();
    for (StringTokenizer all = new StringTokenizer(value, separators); all.hasMoreTokens(); ) {
      words.add(all.nextToken());
    }
    return words;
  }

  boolean has(String name) {
    return file.getEntry(name) != null;
  }

  byte @Nullable [] read(String name) throws IOException {
    ZipEntry entry = file.getEntry(name);
    return entry == null ? null : read(file, entry);
  }

  @Override
  public @Nullable ClassFile readClass(String name) throws IOException {
    ZipEntry entry = file.getEntry(name);
    // An entry knows its signers once it has been read.
    return entry == null
        ? null
        : new ClassFile(
            read(file, entry),
            location,
            entry instanceof JarEntry signed ? signed.getCodeSigners() : null);
  }

  /** Returns an entry's URL; in a multi-release JAR, that of the version for this Java. */
  @Override
  public @Nullable URL urlOf(String name) throws MalformedURLException {
    ZipEntry entry = file.getEntry(name);
    if (entry == null) {
      return null;
    }
    String real = name;
    if (file instanceof JarFile view && view.isMultiRelease() && entry instanceof JarEntry found) {
      // Scanners list a package by its folder, and the versioned one holds only a few classes.
      real = found.isDirectory() ? found.getName() : found.getRealName();
    }
    return EntryUrls.of(this, real, null);
  }

  private byte[] read(ZipFile zip, ZipEntry entry) throws IOException {
    if (entry.getSize() > Math.min(entryLimit, Integer.MAX_VALUE - 8)) {
      throw new IOException(
          entry.getName()
              + " inflates to "
              + entry.getSize()
              + " bytes, past the limit of "
              + entryLimit
              + " (entryBytes)");
    }
    try (InputStream in = zip.getInputStream(entry)) {
      byte[] bytes = new byte[(int) entry.getSize()];
      if (in.readNBytes(bytes, 0, bytes.length) != bytes.length || in.read() >= 0) {
        throw new ZipException(entry.getName() + " is not of the size that the JAR states");
      }
      return bytes;
    }
  }

  /** Returns the names in the JAR's directory, which reads no entry. */
  List<String> names() {
    List<String> names = new ArrayList<>(file.size());
    for (Enumeration<? extends ZipEntry> all = file.entries(); all.hasMoreElements(); ) {
      names.add(all.nextElement().getName());
    }
    return names;
  }

  /**
   * Checks the entries against their checksums. A JAR that is half overwritten in place still
   * opens.
   */
  void verify() throws IOException {
    byte[] buffer = new byte[8192];
    try (ZipFile zip = new ZipFile(copy.toFile())) {
      // By name, since that is how entries are read: a fat JAR may have two of one name.
      for (String name : new LinkedHashSet<>(names())) {
        ZipEntry entry = requireNonNull(zip.getEntry(name));
        if (entry.getSize() <= entryLimit) {
          verify(zip, entry, buffer);
        }
      }
    }
  }

  private static void verify(ZipFile zip, ZipEntry entry, byte[] buffer) throws IOException {
    CRC32 checksum = new CRC32();
    try (InputStream in = zip.getInputStream(entry)) {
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

  String sha256() throws IOException {
    return MoreFiles.asByteSource(copy).hash(Hashing.sha256()).toString();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
