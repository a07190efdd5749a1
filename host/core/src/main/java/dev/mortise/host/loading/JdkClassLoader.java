package dev.mortise.host.loading;

import dev.mortise.host.call.Warnings;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.net.URL;
import java.util.Enumeration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The parent of one plugin's class loader. It hands out only what the platform loader does, but its
 * own parent is the system loader: some modules of the JDK are defined there, and {@code
 * ServiceLoader} finds their providers by walking up the parents.
 *
 * <p>The JVM asks it for a JDK class before the plugin's code first uses that class. That is how
 * the host learns which JVM-wide registries a plugin can have touched, and leaves the others alone.
 */
public final class JdkClassLoader extends ClassLoader {
  static {
    registerAsParallelCapable();
  }

  static final String RANDOM = "java.util.random.RandomGenerator";
  static final String RESOLVER = "java.net.spi.InetAddressResolverProvider";
  static final String PRINTERS = "javax.print.PrintServiceLookup";
  static final String PRINT_STREAMS = "javax.print.StreamPrintServiceFactory";
  private static final String FUTURE = "java.util.concurrent.CompletableFuture";
  private static final String TIME_UNIT = "java.util.concurrent.TimeUnit";

  private static final List<String> IMAGE_SERVICES =
      List.of(
          "javax.imageio.spi.ImageReaderSpi",
          "javax.imageio.spi.ImageWriterSpi",
          "javax.imageio.spi.ImageTranscoderSpi",
          "javax.imageio.spi.ImageInputStreamSpi",
          "javax.imageio.spi.ImageOutputStreamSpi");

  private static final ClassLoader PARENT =
      hasConflictingModule() ? getPlatformClassLoader() : getSystemClassLoader();

  private final Archive archive;
  private final ClassLoader application;
  private final Set<String> timeoutClasses = ConcurrentHashMap.newKeySet(2);
  private volatile @Nullable Registrations registrations;

  JdkClassLoader(Archive archive, ClassLoader application) {
    super("jdk", PARENT);
    this.archive = archive;
    this.application = application;
  }

  /**
   * An automatic module reads every class loader's classes. {@code ServiceLoader} would offer its
   * providers to a plugin that has its own copy of the service, and fail.
   */
  private static boolean hasConflictingModule() {
    if (System.getProperty("jdk.module.path") == null) {
      return false;
    }
    for (Module module : ModuleLayer.boot().modules()) {
      if (module.getDescriptor().isAutomatic()) {
        for (ModuleDescriptor.Provides provides : module.getDescriptor().provides()) {
          String service = provides.service();
          if (!service.startsWith("java.") && !service.startsWith("dev.mortise.api.")) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /** Returns what a plugin's loader can have registered; null if it has used no registry. */
  public static @Nullable Registrations registrationsOf(@Nullable ClassLoader loader) {
    return loader != null && loader.getParent() instanceof JdkClassLoader jdk
        ? jdk.registrations
        : null;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    Class<?> type = Class.forName(name, false, getPlatformClassLoader());
    beforeFirstUse(name);
    return type;
  }

  @Override
  public @Nullable URL getResource(String name) {
    return getPlatformClassLoader().getResource(name);
  }

  @Override
  public Enumeration<URL> getResources(String name) throws IOException {
    return getPlatformClassLoader().getResources(name);
  }

  /** Runs inside class loading, so it must load none of the plugin's classes. */
  private void beforeFirstUse(String name) {
    switch (name) {
      case RANDOM, "java.util.random.RandomGeneratorFactory" -> {
        if (PARENT == getPlatformClassLoader() || isListed(RANDOM)) {
          FirstUse.RANDOM_GENERATORS.runFor(application);
        }
      }
      case "java.net.InetAddress",
          "java.net.InetSocketAddress",
          "java.net.Socket",
          "java.net.URLConnection",
          "java.net.URL",
          "java.net.http.HttpClient",
          "javax.net.SocketFactory",
          "javax.net.ssl.SSLSocketFactory" -> {
        if (Runtime.version().feature() >= 18 && isListed(RESOLVER)) {
          FirstUse.NAME_RESOLVER.runFor(application);
        }
      }
      case PRINTERS -> {
        if (isListed(PRINTERS)) {
          FirstUse.PRINTERS.runFor(application);
        }
      }
      case PRINT_STREAMS -> {
        if (isListed(PRINT_STREAMS)) {
          FirstUse.PRINT_STREAMS.runFor(application);
        }
      }
      case FUTURE, TIME_UNIT -> {
        // Every method that starts the delay thread needs both classes.
        if (Runtime.version().feature() < 24
            && timeoutClasses.add(name)
            && timeoutClasses.size() == 2) {
          FirstUse.DELAY_THREAD.runFor(application);
        }
      }
      case "java.sql.DriverManager" -> FirstUse.JDBC_DRIVERS.runFor(application);
      case "java.util.prefs.Preferences" -> FirstUse.PREFERENCES.runFor(application);
      case "javax.imageio.ImageIO", "javax.imageio.spi.IIORegistry" -> useImageIo();
      case "java.security.Security", "java.security.Provider" -> use(JdkRegistry.SECURITY);
      case "javax.management.MBeanServer", "javax.management.MBeanServerConnection" ->
          use(JdkRegistry.MBEANS);
      case "java.util.logging.Handler",
          "java.util.logging.StreamHandler",
          "java.util.logging.ConsoleHandler",
          "java.util.logging.FileHandler",
          "java.util.logging.MemoryHandler",
          "java.util.logging.SocketHandler",
          "java.util.logging.Filter",
          "java.util.logging.Formatter",
          "java.util.logging.SimpleFormatter" ->
          use(JdkRegistry.LOGGING);
      case "java.beans.Introspector" -> use(JdkRegistry.BEAN_CACHE);
      case "java.util.ResourceBundle", "java.util.ListResourceBundle" ->
          use(JdkRegistry.BUNDLE_CACHE);
      case "java.net.ProxySelector" -> registrations().use(JdkDefault.PROXY_SELECTOR);
      case "java.net.Authenticator" -> registrations().use(JdkDefault.AUTHENTICATOR);
      case "java.net.CookieHandler", "java.net.CookieManager" ->
          registrations().use(JdkDefault.COOKIE_HANDLER);
      case "java.net.ResponseCache" -> registrations().use(JdkDefault.RESPONSE_CACHE);
      case "javax.net.ssl.HostnameVerifier" -> registrations().use(JdkDefault.HOSTNAME_VERIFIER);
      case "java.lang.Thread$UncaughtExceptionHandler" ->
          registrations().use(JdkDefault.EXCEPTION_HANDLER);
      default -> {}
    }
  }

  private void useImageIo() {
    FirstUse.IMAGE_IO.runFor(application);
    use(JdkRegistry.IMAGE_IO);
  }

  private void use(JdkRegistry registry) {
    registrations().use(registry);
  }

  private synchronized Registrations registrations() {
    Registrations made = registrations;
    if (made == null) {
      made = new Registrations(this);
      registrations = made;
    }
    return made;
  }

  /** Returns whether the plugin and the application could find different providers. */
  private boolean isListed(String service) {
    return provides(service) || application.getResource(ServiceFiles.FOLDER + service) != null;
  }

  private boolean provides(String service) {
    try {
      for (Jar jar : archive.jars()) {
        if (jar.has(ServiceFiles.FOLDER + service)) {
          return true;
        }
      }
    } catch (IllegalStateException unloaded) {
      // A thread that outlives its plugin can still load the JDK's classes.
    }
    return false;
  }

  /**
   * Registers a plugin's ImageIO providers, and names those of its providers that the JDK will not
   * use. The plugin's loader must be the context class loader.
   */
  public static void registerProviders(PluginClassLoader loader, Warnings warnings) {
    JdkClassLoader jdk = (JdkClassLoader) loader.getParent();
    for (String service : List.of(RANDOM, RESOLVER, PRINTERS, PRINT_STREAMS)) {
      if (jdk.provides(service)) {
        warnings.warn(
            loader.getName()
                + " provides "
                + service
                + ", which the JDK looks for once and only in the application; to have the JDK use"
                + " it, put it on the application's class path",
            null);
      }
    }
    for (String service : IMAGE_SERVICES) {
      if (jdk.provides(service) && ModuleLayer.boot().findModule("java.desktop").isPresent()) {
        jdk.useImageIo();
        ImageProviders.register(loader, warnings);
        return;
      }
    }
  }
}
