package dev.mortise.host.loading;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.jar.JarFile;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Makes and opens the {@code jar:} URLs of one JAR. They are the JDK's in all but one thing: when
 * the private copy has been deleted, they read from the JAR that is still open.
 */
final class EntryUrls extends URLStreamHandler {
  private static final String UNESCAPED = "/-_.!~*'()$&+,:@";

  private final Jar jar;
  private final String root;

  /** The name and content of an entry that is served from memory. */
  private final String givenName;

  private final byte @Nullable [] given;

  private EntryUrls(Jar jar, String givenName, byte @Nullable [] given) {
    this.jar = jar;
    this.root = jar.location() + "!/";
    this.givenName = givenName;
    this.given = given;
  }

  /** Returns an entry's URL, which gives the bytes in place of its content if there are any. */
  static URL of(Jar jar, String name, byte @Nullable [] bytes) throws MalformedURLException {
    EntryUrls handler = new EntryUrls(jar, escape(name), bytes);
    return new URL("jar", "", -1, handler.root + handler.givenName, handler);
  }

  private static String escape(String name) {
    StringBuilder text = new StringBuilder();
    for (byte next : name.getBytes(UTF_8)) {
      if (next > 0 && (Character.isLetterOrDigit(next) || UNESCAPED.indexOf(next) >= 0)) {
        text.append((char) next);
      } else {
        text.append('%').append(HexFormat.of().toHexDigits(next));
      }
    }
    return text.toString();
  }

  private static URL plain(URL url) {
    try {
      return new URL(
          url.getProtocol(),
          url.getHost(),
          url.getPort(),
          url.getFile() + (url.getRef() == null ? "" : "#" + url.getRef()));
    } catch (MalformedURLException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  @Override
  protected void parseURL(URL url, String spec, int start, int limit) {
    try {
      URL parsed = url.getPath() == null ? new URL(spec) : new URL(plain(url), spec);
      setURL(url, "jar", "", -1, "", null, parsed.getPath(), parsed.getQuery(), parsed.getRef());
    } catch (MalformedURLException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  @Override
  protected int hashCode(URL url) {
    return plain(url).hashCode();
  }

  @Override
  protected boolean sameFile(URL one, URL other) {
    return plain(one).sameFile(other);
  }

  @Override
  protected URLConnection openConnection(URL url) throws IOException {
    if (given != null && url.getFile().equals(root + givenName)) {
      return new Connection(url, given);
    }
    return url.getFile().startsWith(root) && !Files.exists(jar.copy)
        ? new Connection(url, null)
        : plain(url).openConnection();
  }

  private final class Connection extends JarURLConnection {
    private final byte @Nullable [] bytes;
    private @Nullable JarFile file;

    Connection(URL url, byte @Nullable [] bytes) throws MalformedURLException {
      super(url);
      this.bytes = bytes;
    }

    @Override
    public void connect() throws IOException {
      if (getEntryName() != null) {
        getInputStream().close();
      }
    }

    @Override
    public InputStream getInputStream() throws IOException {
      if (bytes != null) {
        return new ByteArrayInputStream(bytes);
      }
      return jar.stream(requireNonNullElse(getEntryName(), ""));
    }

    @Override
    public long getContentLengthLong() {
      return bytes != null ? bytes.length : jar.sizeOf(requireNonNullElse(getEntryName(), ""));
    }

    @Override
    public String getContentType() {
      return getEntryName() == null
          ? "x-java/jar"
          : requireNonNullElse(guessContentTypeFromName(getEntryName()), "content/unknown");
    }

    /** The caller may close it, so it is never the JAR that classes load from. */
    @Override
    public JarFile getJarFile() throws IOException {
      if (file == null) {
        file = Files.exists(jar.copy) ? new JarFile(jar.copy.toFile()) : rewritten();
      }
      return file;
    }

    private JarFile rewritten() throws IOException {
      Path draft = Files.createTempFile("mortise-", ".jar");
      try {
        NestedJars.repack(jar, "", draft, Long.MAX_VALUE);
        return new JarFile(draft.toFile(), true, ZipFile.OPEN_READ | ZipFile.OPEN_DELETE);
      } catch (IOException e) {
        Files.deleteIfExists(draft);
        throw e;
      }
    }
  }
}
