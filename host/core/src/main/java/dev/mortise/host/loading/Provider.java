package dev.mortise.host.loading;

import static java.util.Objects.requireNonNull;

import dev.mortise.api.value.PluginException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A listed provider of a service, or the fault that took its place in the list. */
public final class Provider<T> {
  private static final int MAX_FAULTS = 100;

  private final @Nullable Class<?> type;
  private final Callable<T> maker;

  private boolean isGiven;

  private Provider(@Nullable Class<?> type, Callable<T> maker) {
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

  public static <T> Provider<T> failing(String problem) {
    return new Provider<>(
        null,
        () -> {
          throw new PluginException(problem);
        });
  }

  /**
   * Lists the providers that a loader has, one faulty entry hiding no other. Runs none of their
   * code.
   */
  public static <T> List<Provider<T>> find(Class<T> service, ClassLoader loader) {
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
        if (!(loader instanceof PluginLoader) || !provider.type().getModule().isNamed()) {
          found.add(new Provider<>(provider.type(), provider::get));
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
   * module.
   */
  private static <T> Provider<T> byMethodOrFault(
      Class<T> service, ClassLoader loader, Throwable fault) {
    Matcher named =
        Pattern.compile(": (\\S+) (not a subtype|Unable to get public no-arg constructor)")
            .matcher(String.valueOf(fault.getMessage()));
    try {
      if (named.find()) {
        Method method = Class.forName(named.group(1), false, loader).getMethod("provider");
        if (Modifier.isStatic(method.getModifiers())
            && service.isAssignableFrom(method.getReturnType())) {
          return new Provider<>(
              method.getDeclaringClass(), () -> service.cast(method.invoke(null)));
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
      return requireNonNull(maker.call(), "the provider method returned null");
    } catch (PluginException e) {
      throw e;
    } catch (Throwable thrown) {
      throw failure(thrown);
    }
  }

  private static PluginException failure(Throwable thrown) {
    return new PluginException(
        Linkage.explain(thrown)
            .replace(ServiceConfigurationError.class.getName() + ": ", "service "),
        thrown);
  }
}
