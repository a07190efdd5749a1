package dev.mortise.cli.install;

import dev.mortise.api.value.PluginException;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Unpacks one ZIP. It makes only plain files, so no entry can lead a later one elsewhere. */
final class ZipUnpacker {
  private static final int MAX_ENTRIES = 100_000;
  private static final Pattern SEPARATOR = Pattern.compile("[/\\\\]");
  private static final Pattern OUTSIDE =
      Pattern.compile("^[/\\\\]|^\\p{Alpha}:|(^|[/\\\\])\\.\\.([/\\\\]|$)|\\x00");

  private final WorkFolder work;
  private final String source;
  private final long limit;

  /** Takes the ZIP's name for messages, and the most bytes that it may inflate to. */
  ZipUnpacker(WorkFolder work, String source, long limit) {
    this.work = work;
    this.source = source;
    this.limit = limit;
  }

  void unpack(Path file, Path folder) throws IOException {
    try (ZipFile zip = open(file)) {
      Map<ZipEntry, List<String>> files = files(zip);
      int top = topFolders(List.copyOf(files.values()));
      for (Map.Entry<ZipEntry, List<String>> entry : files.entrySet()) {
        List<String> parts = entry.getValue();
        Path to = folder.resolve(String.join("/", parts.subList(top, parts.size()))).normalize();
        if (!to.startsWith(folder)) {
          throw outside(entry.getKey());
        }
        write(zip, entry.getKey(), to);
      }
    }
  }

  /** Windows writes names in a code page. An entry that is marked as UTF-8 is read so anyway. */
  private static ZipFile open(Path file) throws IOException {
    try {
      return new ZipFile(file.toFile());
    } catch (ZipException e) {
      return new ZipFile(file.toFile(), Charset.forName("IBM437"));
    }
  }

  /** Returns each file with the parts of its path, having checked all before any is written. */
  private Map<ZipEntry, List<String>> files(ZipFile zip) {
    if (zip.size() > MAX_ENTRIES) {
      throw new PluginException(source + " has more than the limit of " + MAX_ENTRIES + " entries");
    }
    Map<ZipEntry, List<String>> files = new LinkedHashMap<>();
    long left = limit;
    for (ZipEntry entry : zip.stream().toList()) {
      if (OUTSIDE.matcher(entry.getName()).find()) {
        throw outside(entry);
      }
      if (entry.getSize() < 0 || entry.getSize() > left) {
        throw new PluginException(
            source + " unpacks to more than the limit of " + limit + " bytes (jarBytes)");
      }
      left -= entry.getSize();
      List<String> parts =
          SEPARATOR
              .splitAsStream(entry.getName())
              .filter(part -> !part.isEmpty() && !part.equals("."))
              .toList();
      if (!entry.isDirectory()
          && !entry.getName().endsWith("\\")
          && !parts.isEmpty()
          && !parts.contains("__MACOSX")
          && !parts.contains(".DS_Store")) {
        files.put(entry, parts);
      }
    }
    if (files.isEmpty()) {
      throw new PluginException(source + " holds no file");
    }
    return files;
  }

  /** Returns how many folders lie around all the files. A {@code lib} is the plugin's own. */
  private static int topFolders(List<List<String>> paths) {
    List<String> first = paths.get(0);
    for (int depth = 0; ; depth++) {
      for (List<String> path : paths) {
        if (path.size() == depth + 1
            || path.get(depth).equals("lib")
            || !path.get(depth).equals(first.get(depth))) {
          return depth;
        }
      }
    }
  }

  /** An entry may lie about its size, so no more than that size is written. */
  private void write(ZipFile zip, ZipEntry entry, Path to) throws IOException {
    try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
        OutputStream out = work.create(to)) {
      byte[] buffer = new byte[1 << 16];
      long left = entry.getSize();
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        left -= count;
        if (left < 0) {
          throw new ZipException(entry.getName() + " is larger than it says");
        }
        out.write(buffer, 0, count);
      }
      if (in.getChecksum().getValue() != entry.getCrc()) {
        throw new ZipException(entry.getName() + " does not match its checksum");
      }
    } catch (EOFException e) {
      throw new ZipException(entry.getName() + " is cut short");
    } catch (FileAlreadyExistsException e) {
      throw new PluginException(
          source + ": " + entry.getName() + " clashes with another entry of that path", e);
    } catch (FileSystemException e) {
      throw new PluginException(source + ": " + entry.getName() + " cannot be written: " + e, e);
    }
  }

  private PluginException outside(ZipEntry entry) {
    return new PluginException(
        source + " is refused: its entry " + entry.getName() + " leads outside its folder");
  }
}
