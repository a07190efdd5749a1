package dev.mortise.host.loading;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One archive's class loader. It sees, in this order: what the application lends, what it imports,
 * the JDK, and its own JARs. Imports form no cycle and locks are per class name, so loaders cannot
 * deadlock.
 */
public final class PluginLoader extends URLClassLoader {
  static {
    registerAsParallelCapable();
  }

  private final Archive archive;
  private final Sharing sharing;
  private final Map<String, ClassLoader> imports;
  private volatile boolean gaveOutUrls;
  private volatile boolean sawJdbc;

  public PluginLoader(Archive archive, Sharing sharing, Map<String, ClassLoader> imports) {
    super(
        archive.source().path().getFileName().toString(), urls(archive), getPlatformClassLoader());
    this.archive = archive;
    this.sharing = sharing;
    this.imports = imports;
  }

  private static URL[] urls(Archive archive) {
    List<URL> urls = new ArrayList<>();
    try {
      for (Jar jar : archive.jars()) {
        urls.add(jar.copy.toUri().toURL());
      }
      for (Path folder : archive.classFolders()) {
        urls.add(folder.toUri().toURL());
      }
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
    return urls.toArray(new URL[0]);
  }

  Archive archive() {
    return archive;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (name.startsWith("java.")) {
      if (name.equals("java.sql.Driver")) {
        sawJdbc = true;
      }
      return Class.forName(name, false, getParent());
    }
    String packageName = name.substring(0, Math.max(0, name.lastIndexOf('.')));
    ClassLoader lender = lenderOf(packageName);
    if (lender != null) {
      try {
        return lender.loadClass(name);
      } catch (ClassNotFoundException e) {
        // A plugin may have classes of its own below a shared package.
      }
    }
    if (JdkPackages.contains(packageName)) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> loaded = findLoadedClass(name);
      return loaded != null ? loaded : findClass(name);
    }
  }

  private @Nullable ClassLoader lenderOf(String packageName) {
    ClassLoader lender = sharing.lenderOf(packageName);
    return lender != null ? lender : imports.get(packageName);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    String entry = name.replace('.', '/') + ".class";
    for (Jar jar : archive.jars()) {
      try {
        if (jar.checkSize(entry)) {
          break;
        }
      } catch (IOException e) {
        throw new LinkageError(e.getMessage(), e);
      } catch (IllegalStateException e) {
        throw new ClassNotFoundException(name + ": " + getName() + " has been unloaded", e);
      }
    }
    return super.findClass(name);
  }

  @Override
  public @Nullable URL getResource(String name) {
    ClassLoader lender = lenderOfResource(name);
    URL found = lender == null ? null : lender.getResource(name);
    if (found == null && JdkPackages.contains(packageOfResource(name))) {
      found = getParent().getResource(name);
    }
    return found != null ? found : findResource(name);
  }

  @Override
  public Enumeration<URL> getResources(String name) throws IOException {
    ClassLoader lender = lenderOfResource(name);
    List<URL> found =
        lender == null ? new ArrayList<>() : Collections.list(lender.getResources(name));
    if (JdkPackages.contains(packageOfResource(name))) {
      found.addAll(Collections.list(getParent().getResources(name)));
    }
    found.addAll(Collections.list(findResources(name)));
    return Collections.enumeration(found);
  }

  private @Nullable ClassLoader lenderOfResource(String name) {
    return lenderOf(packageOfResource(name));
  }

  private static String packageOfResource(String name) {
    return name.substring(0, Math.max(0, name.lastIndexOf('/'))).replace('/', '.');
  }

  @Override
  public @Nullable URL findResource(String name) {
    if (!isServiceFile(name)) {
      gaveOutUrls = true;
      return super.findResource(name);
    }
    try {
      Enumeration<URL> all = findResources(name);
      return all.hasMoreElements() ? all.nextElement() : null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Enumeration<URL> findResources(String name) throws IOException {
    if (!isServiceFile(name)) {
      gaveOutUrls = true;
      return super.findResources(name);
    }
    List<URL> found = new ArrayList<>();
    String service = name.substring(ServiceFiles.FOLDER.length());
    for (Jar jar : archive.jars()) {
      byte[] bytes = ServiceFiles.read(jar, service);
      if (bytes != null) {
        found.add(new URL("jar", "", -1, jar.copy.toUri() + "!/" + name, new InMemory(bytes)));
      }
    }
    for (Path folder : archive.classFolders()) {
      if (Files.isRegularFile(folder.resolve(name))) {
        found.add(folder.resolve(name).toUri().toURL());
      }
    }
    // A library may open the URL's text afresh, and so reach the JDK's cache.
    gaveOutUrls |= !found.isEmpty() && !service.equals(Plugin.class.getName());
    return Collections.enumeration(found);
  }

  private static boolean isServiceFile(String name) {
    return name.startsWith(ServiceFiles.FOLDER)
        && name.length() > ServiceFiles.FOLDER.length()
        && name.indexOf('/', ServiceFiles.FOLDER.length()) < 0;
  }

  /**
   * Defines a copy of one of the host's classes, for work that only the plugin's own classes may
   * do.
   */
  Class<?> defineCopyOf(Class<?> type) throws IOException {
    try (InputStream in =
        requireNonNull(type.getResourceAsStream(type.getSimpleName() + ".class"))) {
      byte[] bytes = in.readAllBytes();
      return defineClass(type.getName(), bytes, 0, bytes.length);
    }
  }

  @Override
  public void close() throws IOException {
    try {
      if (sawJdbc) {
        JdbcDrivers.release(this);
      }
      if (gaveOutUrls) {
        closeCachedJars();
      }
    } finally {
      super.close();
    }
  }

  /**
   * Reading a resource by its URL leaves the JAR open in a cache of the JDK. Closing it there
   * removes it.
   */
  private void closeCachedJars() throws IOException {
    for (Jar jar : archive.jars()) {
      for (String suffix : List.of("!/", "!/#runtime")) {
        JarURLConnection connection =
            (JarURLConnection)
                URI.create("jar:" + jar.copy.toUri() + suffix).toURL().openConnection();
        connection.setUseCaches(true);
        connection.getJarFile().close();
      }
    }
  }

  private static final class InMemory extends URLStreamHandler {
    private final byte[] bytes;

    InMemory(byte[] bytes) {
      this.bytes = bytes;
    }

    @Override
    protected URLConnection openConnection(URL address) {
      return new URLConnection(address) {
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
