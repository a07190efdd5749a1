package dev.mortise.host.loading;

import dev.mortise.api.value.PluginException;
import dev.mortise.host.call.Warnings;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.sql.Driver;
import java.sql.DriverManager;
import java.util.concurrent.Callable;

/**
 * Keeps {@code DriverManager}, which looks for drivers once and holds them for good, right about
 * plugins.
 */
public final class JdbcDrivers {
  private static final String SERVICE = "java.sql.Driver";

  private JdbcDrivers() {}

  /** Loads a plugin's drivers, which register themselves. */
  public static void register(PluginClassLoader loader, Sharing sharing, Warnings warnings) {
    boolean hasDrivers = false;
    for (Jar jar : loader.archive().jars()) {
      hasDrivers |= jar.has(ServiceFiles.FOLDER + SERVICE);
    }
    if (!hasDrivers || ModuleLayer.boot().findModule("java.sql").isEmpty()) {
      return;
    }
    // The one search that DriverManager makes is for the application's drivers.
    Thread thread = Thread.currentThread();
    ClassLoader outer = thread.getContextClassLoader();
    thread.setContextClassLoader(sharing.application());
    try {
      DriverManager.getDrivers();
    } finally {
      thread.setContextClassLoader(outer);
    }
    for (Provider<Driver> provider : Provider.find(Driver.class, loader)) {
      try {
        provider.create();
      } catch (PluginException e) {
        warnings.threw("loading a JDBC driver of " + loader.getName(), e);
      }
    }
  }

  static void release(PluginClassLoader loader) throws IOException {
    try {
      Constructor<?> constructor =
          loader.defineCopyOf(DriverRelease.class).getDeclaredConstructor();
      constructor.setAccessible(true);
      ((Callable<?>) constructor.newInstance()).call();
    } catch (Exception | LinkageError e) {
      throw new IOException("its JDBC drivers cannot be deregistered: " + e, e);
    }
  }
}
