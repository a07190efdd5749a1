package dev.mortise.host.isolation.child;

import dev.mortise.api.Plugin;
import dev.mortise.host.isolation.wire.Fields;
import dev.mortise.host.isolation.wire.Request;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Defines copies of the application's shared classes, and of what they need, from the host's bytes.
 */
final class LentClassLoader extends ClassLoader {
  static {
    registerAsParallelCapable();
  }

  private final HostSide host;
  private final boolean isAnyShared;

  LentClassLoader(HostSide host, boolean isAnyShared) {
    super("application", getPlatformClassLoader());
    this.host = host;
    this.isAnyShared = isAnyShared;
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    if (name.startsWith("dev.mortise.api.")) {
      return Plugin.class.getClassLoader().loadClass(name);
    }
    try {
      List<?> found = fetch(name.replace('.', '/') + ".class");
      if (found.isEmpty()) {
        throw new ClassNotFoundException(name);
      }
      byte[] bytes = (byte[]) found.get(0);
      return defineClass(name, bytes, 0, bytes.length);
    } catch (IOException e) {
      throw new ClassNotFoundException(name, e);
    }
  }

  /** The application's providers for the JDK, such as its JDBC drivers, stay in the application. */
  private List<?> fetch(String resource) throws IOException {
    return !isAnyShared || resource.startsWith("META-INF/services/java")
        ? List.of()
        : Fields.cast(List.class, host.peer().requestApart(Request.RESOURCES, resource));
  }

  @Override
  protected @Nullable URL findResource(String name) {
    try {
      Enumeration<URL> all = findResources(name);
      return all.hasMoreElements() ? all.nextElement() : null;
    } catch (IOException e) {
      return null;
    }
  }

  @Override
  protected Enumeration<URL> findResources(String name) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (Object bytes : fetch(name)) {
      urls.add(
          new URL(
              "mortise-application",
              "",
              -1,
              "/" + urls.size() + "/" + name,
              new Content((byte[]) bytes)));
    }
    return Collections.enumeration(urls);
  }

  private static final class Content extends URLStreamHandler {
    private final byte[] bytes;

    Content(byte[] bytes) {
      this.bytes = bytes;
    }

    @Override
    protected URLConnection openConnection(URL location) {
      return new URLConnection(location) {
        @Override
        public void connect() {}

        @Override
        public InputStream getInputStream() {
          return new ByteArrayInputStream(bytes);
        }
      };
    }
  }
}
