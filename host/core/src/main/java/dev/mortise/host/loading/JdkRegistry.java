package dev.mortise.host.loading;

import java.beans.Introspector;
import java.security.Provider;
import java.security.Security;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.ResourceBundle;
import java.util.logging.Handler;
import java.util.logging.LogManager;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import javax.management.InstanceNotFoundException;
import javax.management.MBeanRegistrationException;
import javax.management.MBeanServer;
import javax.management.MBeanServerFactory;
import javax.management.ObjectInstance;
import javax.management.ObjectName;

/**
 * The JVM-wide registries and caches that a plugin can add to. Code for a module that may be absent
 * is in a class of its own, which is loaded only when a plugin has used that module.
 */
enum JdkRegistry {
  SECURITY,
  MBEANS,
  LOGGING,
  IMAGE_IO,
  BEAN_CACHE,
  BUNDLE_CACHE;

  /** Returns whether a name has one entry, so that two versions of a plugin compete for it. */
  boolean hasUniqueNames() {
    return this == SECURITY || this == MBEANS;
  }

  List<Registration> entries() {
    return switch (this) {
      case SECURITY -> securityProviders();
      case MBEANS -> ManagedBeans.entries();
      case LOGGING -> Logging.entries();
      case IMAGE_IO -> ImageProviders.entries();
      case BEAN_CACHE, BUNDLE_CACHE -> List.of();
    };
  }

  /** These caches hold classes softly, which keeps a loader until memory is short. */
  void clearCache(ClassLoader loader) {
    if (this == BEAN_CACHE) {
      Introspector.flushCaches();
    } else if (this == BUNDLE_CACHE) {
      ResourceBundle.clearCache(loader);
    }
  }

  private static List<Registration> securityProviders() {
    List<Registration> entries = new ArrayList<>();
    for (Provider provider : Security.getProviders()) {
      int position = entries.size() + 1;
      entries.add(
          Registration.of(
              "security provider '" + provider.getName() + "'",
              provider,
              () -> Security.removeProvider(provider.getName()),
              () -> Security.insertProviderAt(provider, position)));
    }
    return entries;
  }

  private static final class ManagedBeans {
    static List<Registration> entries() {
      List<Registration> entries = new ArrayList<>();
      for (MBeanServer server : MBeanServerFactory.findMBeanServer(null)) {
        for (ObjectInstance bean : server.queryMBeans(null, null)) {
          ObjectName name = bean.getObjectName();
          try {
            entries.add(
                new Registration(
                    "MBean '" + name + "'",
                    server.getClassLoaderFor(name),
                    String.valueOf(bean.getClassName()),
                    () -> unregister(server, name),
                    () -> {}));
          } catch (InstanceNotFoundException e) {
            // Another thread has unregistered it.
          }
        }
      }
      return entries;
    }

    private static void unregister(MBeanServer server, ObjectName name) {
      try {
        server.unregisterMBean(name);
      } catch (InstanceNotFoundException e) {
        // Another thread has unregistered it.
      } catch (MBeanRegistrationException e) {
        throw new IllegalStateException(e.getTargetException());
      }
    }
  }

  private static final class Logging {
    static List<Registration> entries() {
      List<Registration> entries = new ArrayList<>();
      LogManager manager = LogManager.getLogManager();
      for (String name : Collections.list(manager.getLoggerNames())) {
        Logger logger = manager.getLogger(name);
        if (logger != null) {
          addEntries(logger, " of logger '" + name + "'", entries);
        }
      }
      return entries;
    }

    private static void addEntries(Logger logger, String place, List<Registration> entries) {
      Object filter = logger.getFilter();
      if (filter != null) {
        entries.add(Registration.of("the filter" + place, filter, () -> logger.setFilter(null)));
      }
      for (Handler handler : logger.getHandlers()) {
        entries.add(
            Registration.of(
                "a handler" + place,
                handler,
                () -> {
                  logger.removeHandler(handler);
                  handler.close();
                }));
        Object handlerFilter = handler.getFilter();
        if (handlerFilter != null) {
          entries.add(
              Registration.of("a filter" + place, handlerFilter, () -> handler.setFilter(null)));
        }
        Object formatter = handler.getFormatter();
        if (formatter != null) {
          entries.add(
              Registration.of(
                  "a formatter" + place,
                  formatter,
                  () -> handler.setFormatter(new SimpleFormatter())));
        }
      }
    }
  }
}
