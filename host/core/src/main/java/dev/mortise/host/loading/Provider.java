package dev.mortise.host.loading;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.Plugin;
import dev.mortise.api.value.PluginException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A listed provider of a service, or the fault that took its place in the list. */
public final class Provider<T> {
  private static final int MAX_FAULTS = 100;

  private final @Nullable Class<?> type;
  private final Supplier<T> maker;

  private boolean isGiven;
  private @Nullable String remoteClass;

  private Provider(@Nullable Class<?> type, Supplier<T> maker) {
    this.type = type;
    this.maker = maker;
  }

  public static <T> Provider<T> of(T instance) {
    Provider<T> provider = new Provider<>(instance.getClass(), () -> instance);
    provider.isGiven = true;
    return provider;
  }

  /** Returns whether it was handed over as an object, and not found in a list. */
  public boolean isGiven() {
    return isGiven;
  }

  /** Returns a provider that only another JVM may load. A null stands for a JAR that lists none. */
  public static <T> Provider<T> remote(@Nullable String className) {
    Provider<T> provider = failing(className + " runs in a JVM of its own");
    provider.remoteClass = className;
    return provider;
  }

  /** Returns the name of the provider's class; null for a fault. */
  public @Nullable String className() {
    return type != null ? type.getName() : remoteClass;
  }

  public static <T> Provider<T> failing(String problem) {
    return new Provider<>(
        null,
        () -> {
          throw new PluginException(problem);
        });
  }

  /**
   * Lists the providers that a loader has, and runs none of their code. A faulty class hides no
   * other; a line that is no class name fails its whole file.
   */
  public static <T> List<Provider<T>> find(Class<T> service, ClassLoader loader) {
    List<ListedClass<T>> plain =
        service == Plugin.class && loader instanceof PluginClassLoader own
            ? ListedClass.allIn(own, service)
            : null;
    if (plain == null) {
      return findByServiceLoader(service, loader);
    }
    List<Provider<T>> found = new ArrayList<>();
    for (ListedClass<T> listed : plain) {
      found.add(new Provider<>(listed.type(), listed));
    }
    return found;
  }

  private static <T> List<Provider<T>> findByServiceLoader(Class<T> service, ClassLoader loader) {
    Provider.class.getModule().addUses(service);
    List<Provider<T>> found = new ArrayList<>();
    Iterator<ServiceLoader.Provider<T>> listed =
        ServiceLoader.load(service, loader).stream().iterator();
    int faults = 0;
    String lastFault = "";
    while (true) {
      try {
        if (!listed.hasNext()) {
          return found;
        }
        ServiceLoader.Provider<T> provider = listed.next();
        if (!(loader instanceof PluginClassLoader) || !provider.type().getModule().isNamed()) {
          Provider<T> byMethod =
              loader instanceof PluginClassLoader own
                      && !ServiceFiles.hasFile(own.archive(), service)
                  ? byMethod(service, provider.type())
                  : null;
          found.add(byMethod != null ? byMethod : new Provider<>(provider.type(), provider));
        }
      } catch (ServiceConfigurationError | LinkageError | OutOfMemoryError | SecurityException e) {
        // ServiceLoader promises only a best effort to get past an error.
        boolean isStuck = e instanceof ServiceConfigurationError && e.toString().equals(lastFault);
        lastFault = e.toString();
        if (isStuck || ++faults > MAX_FAULTS) {
          return found;
        }
        found.add(byMethodOrFault(service, loader, e));
      }
    }
  }

  /**
   * A module may provide through a static method, which ServiceLoader honours only in a named
   * module. Returns null if the class has none.
   */
  private static <T> @Nullable Provider<T> byMethod(Class<T> service, Class<?> type) {
    try {
      Method method = type.getDeclaredMethod("provider");
      return Modifier.isStatic(method.getModifiers())
              && Modifier.isPublic(method.getModifiers())
              && service.isAssignableFrom(method.getReturnType())
          ? new Provider<>(type, () -> service.cast(invoke(method)))
          : null;
    } catch (NoSuchMethodException | LinkageError e) {
      return null;
    }
  }

  private static Object invoke(Method provider) {
    try {
      return provider.invoke(null);
    } catch (ReflectiveOperationException e) {
      throw failure(e);
    }
  }

  private static <T> Provider<T> byMethodOrFault(
      Class<T> service, ClassLoader loader, Throwable fault) {
    Matcher named =
        Pattern.compile(": (\\S+) (not a subtype|Unable to get public no-arg constructor)")
            .matcher(String.valueOf(fault.getMessage()));
    try {
      if (named.find()) {
        Provider<T> byMethod = byMethod(service, Class.forName(named.group(1), false, loader));
        if (byMethod != null) {
          return byMethod;
        }
      }
    } catch (ReflectiveOperationException | LinkageError e) {
      fault.addSuppressed(e);
    }
    return new Provider<>(
        null,
        () -> {
          throw failure(fault);
        });
  }

  /** Returns the provider's class; null for a fault. */
  public @Nullable Class<?> type() {
    return type;
  }

  /** Makes an instance, or raises FAILURE with the cause. */
  public T create() {
    try {
      return requireNonNull(maker.get(), "the provider method returned null");
    } catch (PluginException e) {
      throw e;
    } catch (Throwable thrown) {
      throw failure(thrown);
    }
  }

  private static PluginException failure(Throwable thrown) {
    return new PluginException(
        Linkage.explain(thrown)
            .replace(ServiceConfigurationError.class.getName() + ": ", "service ")
            .replaceAll("jar:\\S*" + PrivateCopies.PREFIX + "\\S*?!/", ""),
        thrown);
  }
}
