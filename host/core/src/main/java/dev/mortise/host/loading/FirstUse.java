package dev.mortise.host.loading;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.AccessController;
import java.security.PrivilegedAction;
import java.sql.DriverManager;
import java.util.ServiceConfigurationError;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGeneratorFactory;
import javax.imageio.spi.IIORegistry;
import javax.print.PrintServiceLookup;
import javax.print.StreamPrintServiceFactory;

/**
 * What the JDK sets up once, from the context class loader of whoever is first. The host does it in
 * the application's name just before a plugin would.
 */
enum FirstUse {
  RANDOM_GENERATORS,
  NAME_RESOLVER,
  PRINTERS,
  PRINT_STREAMS,
  JDBC_DRIVERS,
  IMAGE_IO,
  PREFERENCES,
  DELAY_THREAD;

  /** Before Java 24 a new thread keeps the loaders on its creator's stack, up to doPrivileged. */
  @SuppressWarnings("removal")
  void runFor(ClassLoader application) {
    Thread thread = Thread.currentThread();
    ClassLoader outer = thread.getContextClassLoader();
    try {
      thread.setContextClassLoader(application);
    } catch (SecurityException e) {
      // Some of the JDK's threads refuse a context class loader, and so have no plugin's.
      return;
    }
    try {
      if (Runtime.version().feature() < 24) {
        AccessController.doPrivileged((PrivilegedAction<Object>) this::run);
      } else {
        run();
      }
    } catch (RuntimeException | LinkageError | ServiceConfigurationError e) {
      // Loading a class must not fail for this. The plugin's own use meets the same fault.
    } finally {
      thread.setContextClassLoader(outer);
    }
  }

  private Object run() {
    try {
      return switch (this) {
        case RANDOM_GENERATORS -> RandomGeneratorFactory.all();
        case NAME_RESOLVER -> InetAddress.getByName("localhost");
        case PRINTERS -> PrintServiceLookup.lookupPrintServices(null, null);
        case PRINT_STREAMS ->
            StreamPrintServiceFactory.lookupStreamPrintServiceFactories(null, null);
        case JDBC_DRIVERS -> DriverManager.getDrivers();
        case IMAGE_IO -> IIORegistry.getDefaultInstance();
        // It makes a timer thread and a shutdown hook, and touches no file yet.
        case PREFERENCES -> Class.forName("java.util.prefs.FileSystemPreferences");
        case DELAY_THREAD -> new CompletableFuture<>().orTimeout(1, TimeUnit.DAYS).complete(this);
      };
    } catch (UnknownHostException | ClassNotFoundException e) {
      // The resolver has been chosen all the same; or this system stores preferences elsewhere.
      return e;
    }
  }
}
