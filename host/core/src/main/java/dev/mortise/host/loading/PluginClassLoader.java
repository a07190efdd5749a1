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
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One archive's class loader. It sees, in this order: what the application lends, what it imports,
 * the JDK, and its own JARs. Imports form no cycle and locks are per class name, so loaders cannot
 * deadlock.
 *
 * <p>It reads its JARs itself. Its superclass would follow their Class-Path to files that are
 * neither copied nor pinned, and so is given only the folders of classes.
 */
public final class PluginClassLoader extends URLClassLoader {
  static {
    registerAsParallelCapable();
  }

  private final Archive archive;
  private final Sharing sharing;
  private final Map<String, ClassLoader> imports;
  private volatile boolean gaveOutUrls;
  private volatile boolean sawJdbc;

  public PluginClassLoader(Archive archive, Sharing sharing, Map<String, ClassLoader> imports) {
    super(
        archive.source().path().getFileName().toString(),
        folderUrls(archive),
        getPlatformClassLoader());
    this.archive = archive;
    this.sharing = sharing;
    this.imports = imports;
  }

  private static URL[] folderUrls(Archive archive) {
    List<URL> urls = new ArrayList<>();
    try {

      for (Path folder : archive.classFolders()) {
        urls.add(folder.toUri().toURL());
      }
    } catch (MalformedURLException e) {
      throw new UncheckedIOException(e);
    }
    return urls.toArray(new URL[0]);
  }

  @Override
  public URL[] getURLs() {
    return Stream.concat(
            archive.jars().stream().map(jar -> jar.location), Stream.of(super.getURLs()))
        .toArray(URL[]::new);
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
        Jar.ClassFile found = jar.readClass(entry);
        if (found != null) {
          definePackageOf(name, jar);
          return defineClass(name, found.bytes, 0, found.bytes.length, found.source);
        }
      } catch (IOException e) {
        throw new LinkageError(e.getMessage(), e);
      } catch (IllegalStateException e) {
        throw new ClassNotFoundException(name + ": " + getName() + " has been unloaded", e);
      }
    }
    return super.findClass(name);
  }

  private synchronized void definePackageOf(String className, Jar jar) {
    String name = className.substring(0, Math.max(0, className.lastIndexOf('.')));
    Package defined = getDefinedPackage(name);
    if (defined == null) {
      definePackage(name, jar.manifest, jar.location);
    } else if (defined.isSealed() && !defined.isSealed(jar.location)) {
      throw new SecurityException("sealing violation: package " + name + " is sealed");
    }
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

    try {
      Enumeration<URL> all = findResources(name);
      return all.hasMoreElements() ? all.nextElement() : null;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public Enumeration<URL> findResources(String name) throws IOException {
    List<URL> found = new ArrayList<>();
    try {
      for (Jar jar : archive.jars()) {
        URL url = isServiceFile(name) ? serviceFile(jar, name) : jar.urlOf(name);
        if (url != null) {
          found.add(url);
        }
      }
    } catch (IllegalStateException unloaded) {
      return Collections.emptyEnumeration();
    }
    if (!found.isEmpty() && !name.equals(ServiceFiles.FOLDER + Plugin.class.getName())) {
      gaveOutUrls = true;
    }
    if (!archive.classFolders().isEmpty()) {
      found.addAll(Collections.list(super.findResources(name)));
    }
    return Collections.enumeration(found);
  }

  private static @Nullable URL serviceFile(Jar jar, String name) throws IOException {
    byte[] bytes = ServiceFiles.read(jar, name.substring(ServiceFiles.FOLDER.length()));
    return bytes == null
        ? null
        : new URL("jar", "", -1, jar.location + "!/" + name, new InMemory(bytes));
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
      JarURLConnection connection =
          (JarURLConnection) URI.create("jar:" + jar.location + "!/").toURL().openConnection();
      connection.setUseCaches(true);
      connection.getJarFile().close();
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
