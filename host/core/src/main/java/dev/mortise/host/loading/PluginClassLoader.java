package dev.mortise.host.loading;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.NoSuchFileException;
import java.security.CodeSource;
import java.security.PermissionCollection;
import java.security.Permissions;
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
 *
 * <p>It reads its JARs itself. Its superclass would follow their Class-Path to files that are
 * neither copied nor pinned, and so is given no URL.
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
  private volatile boolean sawRuntime;
  private volatile boolean namesShutdownHook;

  public PluginClassLoader(Archive archive, Sharing sharing, Map<String, ClassLoader> imports) {
    super(
        archive.source().path().getFileName().toString(),
        new URL[0],
        new JdkClassLoader(archive, sharing.application()));
    this.archive = archive;
    this.sharing = sharing;
    this.imports = imports;
  }

  @Override
  public URL[] getURLs() {
    return archive.roots().stream().map(ClassRoot::location).toArray(URL[]::new);
  }

  Archive archive() {
    return archive;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (name.startsWith("java.")) {
      if (name.equals("java.sql.Driver")) {
        sawJdbc = true;
      } else if (name.equals("java.lang.Runtime")) {
        sawRuntime = true;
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
    for (ClassRoot root : archive.roots()) {
      try {
        Jar.ClassFile found = root.readClass(entry);
        if (found != null) {
          definePackageOf(name, root);
          if (!namesShutdownHook
              && new String(found.bytes, ISO_8859_1).contains("addShutdownHook")) {
            namesShutdownHook = true;
          }
          return defineClass(name, found.bytes, 0, found.bytes.length, found.source);
        }
      } catch (IOException e) {
        throw new LinkageError(e.getMessage(), e);
      } catch (IllegalStateException e) {
        throw new ClassNotFoundException(name + ": " + getName() + " has been unloaded", e);
      }
    }
    String holder = Neighbours.holderOf(entry, archive);
    throw new ClassNotFoundException(
        name, holder == null ? null : new ClassNotFoundException(holder));
  }

  /** Working permissions out is slow, and only a security manager would ask for them. */
  @Override
  @SuppressWarnings("removal")
  protected PermissionCollection getPermissions(CodeSource source) {
    return System.getSecurityManager() == null ? new Permissions() : super.getPermissions(source);
  }

  private synchronized void definePackageOf(String className, ClassRoot root) {
    String name = className.substring(0, Math.max(0, className.lastIndexOf('.')));
    Package defined = getDefinedPackage(name);
    if (defined == null) {
      definePackage(name, root.manifest(), root.location());
    } else if (defined.isSealed() && !defined.isSealed(root.location())) {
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

  /** The superclass would ask each connection for its JAR file, and close that with this loader. */
  @Override
  public @Nullable InputStream getResourceAsStream(String name) {
    URL url = getResource(name);
    try {
      return url == null ? null : url.openStream();
    } catch (IOException e) {
      return null;
    }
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
    boolean listsPlugins = name.equals(ServiceFiles.FOLDER + Plugin.class.getName());
    try {
      for (ClassRoot root : archive.roots()) {
        if (listsPlugins && archive.isNestedLibrary(root)) {
          continue;
        }
        URL url =
            root instanceof Jar jar && isServiceFile(name)
                ? serviceFile(jar, name)
                : root.urlOf(name);
        if (url != null) {
          found.add(url);
        }
      }
    } catch (IllegalStateException unloaded) {
      return Collections.emptyEnumeration();
    }
    if (!found.isEmpty() && !listsPlugins) {
      gaveOutUrls = true;
    }
    return Collections.enumeration(found);
  }

  private static @Nullable URL serviceFile(Jar jar, String name) throws IOException {
    byte[] bytes = ServiceFiles.read(jar, name.substring(ServiceFiles.FOLDER.length()));
    return bytes == null ? null : EntryUrls.of(jar, name, bytes);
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
      if (mayHaveShutdownHook()) {
        keepJarsOpen();
      }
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
   * The JVM does not list its hooks, so this asks whether a class that was loaded, here or by an
   * exporter, can add one.
   */
  private boolean mayHaveShutdownHook() {
    if (sawRuntime && namesShutdownHook) {
      return true;
    }
    for (PluginClassLoader exporter : exporters()) {
      if (exporter.mayHaveShutdownHook()) {
        return true;
      }
    }
    return false;
  }

  /** A hook keeps this loader in memory, and with it the open JARs, until the JVM ends. */
  private void keepJarsOpen() {
    archive.keepOpen();
    exporters().forEach(PluginClassLoader::keepJarsOpen);
  }

  private List<PluginClassLoader> exporters() {
    List<PluginClassLoader> exporters = new ArrayList<>();
    for (ClassLoader loader : imports.values()) {
      if (loader instanceof PluginClassLoader exporter && !exporters.contains(exporter)) {
        exporters.add(exporter);
      }
    }
    return exporters;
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
      try {
        connection.getJarFile().close();
      } catch (NoSuchFileException | FileNotFoundException e) {
        // A cleaner took the copy, and the cache does not hold it.
      }
    }
  }
}
