package dev.mortise.host.loading;

import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A plugin class that a service file lists. Reading the file directly is much quicker than {@link
 * ServiceLoader}, which is left to deal with whatever is wrong or unusual.
 */
final class ListedClass<T> implements Supplier<T> {
  private final Class<T> service;
  private final Constructor<? extends T> constructor;

  private ListedClass(Class<T> service, Constructor<? extends T> constructor) {
    this.service = service;
    this.constructor = constructor;
  }

  /** Loads the listed classes, and runs none of their code. Returns null unless all is plain. */
  static <T> @Nullable List<ListedClass<T>> allIn(PluginClassLoader loader, Class<T> service) {
    Archive archive = loader.archive();
    if (archive.roots().size() != archive.jars().size()
        || !ServiceFiles.hasFile(archive, service)) {
      return null;
    }
    List<ListedClass<T>> found = new ArrayList<>();
    try {
      for (String name : ServiceFiles.providersOf(archive, service.getName())) {
        Class<? extends T> type = Class.forName(name, false, loader).asSubclass(service);
        if (type.getClassLoader() != loader || !Modifier.isPublic(type.getModifiers())) {
          return null;
        }
        found.add(new ListedClass<>(service, type.getConstructor()));
      }
      return found;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError | OutOfMemoryError e) {
      return null;
    }
  }

  Class<?> type() {
    return constructor.getDeclaringClass();
  }

  /** Fails as {@link ServiceLoader} does. */
  @Override
  public T get() {
    try {
      return constructor.newInstance();
    } catch (Throwable thrown) {
      throw new ServiceConfigurationError(
          service.getName() + ": Provider " + type().getName() + " could not be instantiated",
          thrown instanceof InvocationTargetException ? thrown.getCause() : thrown);
    }
  }
}
